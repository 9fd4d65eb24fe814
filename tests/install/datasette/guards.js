"use strict";

// Datasette's own pages must give no wrong rows, and leak none.

const assert = require("node:assert/strict");

module.exports = ({ page, visit, download, query, texts, csv, rowOf, press }) => {
  const rowsAt = async (path) => JSON.parse(await download(`${path}&_shape=array`));
  return {
    async "a column of sketches does not sort, filter or facet"() {
      const asks = ["_sort=@", "_sort_desc=@", "@__gt=500", "@=1", "_facet=@", '_facet={"column":"@"}'];
      const columns = { "web/dashboard": "visitors", "web/by_country": "visitors", "site/visits": "sketch", "site/kinds": "sketch" };
      for (const [table, column] of Object.entries(columns)) {
        for (const ask of asks) {
          await visit(`/${table}?${ask.replace("@", column)}`, 400);
          assert.match((await texts(".content"))[0], /holds sketches/);
        }
        await visit(`/${table}.json?${column.toUpperCase()}__lt=500`, 400);
        await visit(`/${table}?${column}__notnull=1&_size=2`);
        assert.equal(await page.locator(`th.col-${column} :is(a, svg):visible, a[href*="_facet=${column}"]`).count(), 0);
        assert.ok(!(await page.locator("form.filters option").allTextContents()).some((text) => text.endsWith(column)));
        assert.ok(await page.locator("th a").count());
      }
      await visit("/site/~3Ci~3Ea~2Fb~2Ec~3C~2Fi~3E");
      assert.equal(await page.locator('a[href*="_facet=sketch"]').count(), 0);
      assert.doesNotMatch(await download("/-/metadata.json"), /sortable/);
    },

    async "pending rows take the right to their source"() {
      const refused = ["/web/of_private_pending", "/web/of_private_pending.json", "/web/of_private_pending/1.json",
        "/web/OF_Private_Pending/1.json", "/web/of_private_pending~5D~2F~2A/1.json", "/web/of_private_pending/1.blob?_blob_column=secret",
        "/-/sketch-profile/web/of_private_pending", "/no_sql/Daily_Pending/1.json", "/no_sql/Visits_LOG/1.json",
        "/web/private_rollup_cells", "/web/private_rollup_groups/1.json", "/-/sketch-rollup/web/private_rollup", "/web/stale_pending"];
      for (const path of refused) await visit(path, 403);
      for (const path of ["/web/of_private", "/web/dashboard_pending/1.json", "/no_sql/events_log"]) await visit(path);
    },

    async "a live table finds a number, and a text that spells one"() {
      const shops = async (ask) => (await rowsAt(`/web/ids.json?${ask}`)).map((row) => row.shop).sort().join("");
      assert.equal(await shops("value=17"), "abc");
      assert.equal(await shops("value__exact=17.0"), "ac");
      assert.equal(await shops("value__in=18,19"), "d");
      assert.equal(await shops("value__in=[17]"), "ac");
      assert.equal(await shops("value=17&shop=b"), "b");
      for (const table of ["id_counts", "top_ids", "text_ids"]) {
        assert.deepEqual((await rowsAt(`/web/${table}.json?value=17`)).map((row) => row.estimate), [5]);
      }
    },

    async "a live table answers in words"() {
      const answers = [["ids", "19", /^No: “19” is not/], ["id_counts", "17", /at most 5 times/],
        ["ids", "<b>", /“<b>” is not/], ["ids", "17", /^Yes: .* in 3 groups/]];
      for (const [table, value, answer] of answers) {
        await visit(`/web/${table}`);
        await page.getByLabel("Ask about a value").fill(value);
        await press(".sketch-question [type=submit]");
        assert.match((await texts(".sketch-answer"))[0], answer);
      }
      await press("form.filters [type=submit]");
      assert.deepEqual((await texts("td.col-shop")).sort(), ["a", "b", "c"]);
    },

    async "filters on keys of mixed types"() {
      const wanted = { code: { 404: ["404"], 200: [200] }, code__not: { 404: [200, 500] }, code__in: { "404,200": [200, "404"] },
        slowest: { ".5": [200], "1E1": ["404"], "10 ": ["404"], "n/a": [500] }, slowest__lt: { ".75": [200] }, n: { "2.0": [200] } };
      for (const [name, cases] of Object.entries(wanted)) {
        for (const [text, codes] of Object.entries(cases)) {
          const rows = await rowsAt(`/web/codes.json?_col=code&_sort=code&${name}=${encodeURIComponent(text)}`);
          assert.deepEqual(rows.map((row) => row.code), codes, `${name}=${text}`);
        }
      }
    },

    async "a profile tells values apart, and has labels on a phone"() {
      await visit("/-/sketch-profile/web/hard_to_show");
      const [urls, , notes, dates] = await texts("td[data-label=values]");
      for (const digit of [0, 1, 2]) assert.ok(urls.includes(`/on/${digit}/index`), urls);
      assert.equal((await texts("td[data-label=max]"))[1], "10000.26");
      assert.match(notes, /'' 30/);
      assert.equal(dates, "2020-01-01 to 2020-02-29");
      await page.setViewportSize({ width: 390, height: 800 });
      const labels = await page.locator("tbody tr:first-child td").evaluateAll(
        (cells) => cells.map((cell) => cell.ownerDocument.defaultView.getComputedStyle(cell, ":before").content));
      assert.deepEqual(labels.map((label) => JSON.parse(label)), await page.locator("thead th").allTextContents());
    },

    async "the figures of a query or a view, as CSV"() {
      const exact = await query("SELECT country, count(DISTINCT visitor) AS n FROM hits GROUP BY country", "web");
      for (const path of ["/web/by_country", "/web?sql=SELECT+*+FROM+by_country"]) {
        await visit(path);
        const [headings, ...rows] = await csv(await page.locator(".export-links a", { hasText: "figures" }).getAttribute("href"));
        assert.deepEqual(headings, ["country", "visitors distinct", "visitors lower", "visitors upper"]);
        assert.deepEqual(rows.map(([country]) => country || null), exact.map((row) => row.country));
        // Four standard errors of 0.61%.
        rows.forEach(([, estimate], index) => assert.ok(Math.abs(estimate / exact[index].n - 1) < 0.025));
        assert.ok((await rowOf("DE")).startsWith(`DE ${Number(rows[1][1]).toLocaleString("en")} distinct`));
      }
      const [, [, hex]] = await csv("/web/by_country.csv");
      assert.deepEqual(await query(`SELECT hll_estimate(sketch_from_text('${hex}')) AS n`), [{ n: exact[0].n }]);
      const kinds = await download("/site/kinds.figures");
      for (const row of [/\nquantile,+50,95,99,1,100,/, /\ndamaged,+".*truncated/, /\nother,+010203/]) assert.match(kinds, row);
    },
  };
};
