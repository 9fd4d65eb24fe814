"use strict";

// Sketches in cells, rollups and live tables as tables, and profiles.

const assert = require("node:assert/strict");
const { numbers } = require("./page.js");

const ODD_TABLE = "/site/~3Ci~3Ea~2Fb~2Ec~3C~2Fi~3E";

async function openProfile({ page, visit }, path) {
  await visit(path);
  await page.locator(".actions-menu-links summary").click();
  await page.getByText("Profile this table").click();
  await page.waitForURL(/sketch-profile/);
}

module.exports = (helpers) => {
  const { page, base, visit, download, query, texts, rowOf } = helpers;
  return {
    async "a rollup's cells"() {
      const group = "FROM events WHERE at < '2026-12-02' AND country = 'DE'";
      const [exact] = await query(`SELECT count(DISTINCT visitor) AS visitors, sum(url = '/home') AS home,
        count(*) AS views, (SELECT ms ${group} ORDER BY ms LIMIT 1 OFFSET (SELECT (count(*) - 1) / 2 ${group}))
        AS median ${group}`);
      await visit("/site/daily?day=2026-12-01&country=DE");
      const [estimate, lower, upper] = numbers((await texts("td.col-visitors"))[0]);
      assert.ok(lower < estimate && estimate < upper && upper < 1.03 * lower);
      assert.ok(lower <= exact.visitors && exact.visitors <= upper);
      assert.equal(numbers((await texts("td.col-latency"))[0])[0], exact.median);
      const bars = await page.locator("td.col-latency rect title").allTextContents();
      assert.equal(bars.reduce((sum, bar) => sum + numbers(bar)[2], 0), exact.views);
      assert.ok((await texts("td.col-pages"))[0].includes(`/home ${exact.home.toLocaleString("en")}`));
    },

    async "each kind, and a damaged sketch"() {
      const wanted = {
        hll: /100 distinct exact/, quantile: /median 50, p95 95 1 100/, cms: /100 counted/, cs: /100 counted/,
        cf: /100 values 25% of 400/, bf: /25% of 400/, rf: /100 values/, mf: /100 values/, qf: /100 values/,
        cbf: /100 values/, "empty hll": / 0 distinct/, "empty quantile": /quantile empty/,
        "empty topk": /topk empty/, "empty cf": / 0 values/, infinite: /median -inf, p95 inf/,
        damaged: /Damaged sketch/,
      };
      for (const path of ["/site/some_kinds", "/site?sql=SELECT+*+FROM+kinds", "/site/kinds"]) {
        await visit(path);
        for (const [kind, pattern] of Object.entries(wanted)) assert.match(await rowOf(kind), pattern);
      }
      assert.match(await rowOf("other"), /<Binary: 3 bytes>/);
      await visit("/site/kinds/hll");
      const link = await page.locator(".sketch a").getAttribute("href");
      const [{ hex }] = await query("SELECT lower(hex(sketch)) AS hex FROM kinds WHERE kind = 'hll'");
      assert.equal((await (await page.request.get(base + link)).body()).toString("hex"), hex);
    },

    async "only inner tables are hidden"() {
      await visit("/site");
      assert.deepEqual((await texts(".db-table h3")).sort(), ["<i>a/b.c</i>", "by_blob", "by_visitor", "daily",
        "events", "events_log", "kinds", "seen USING x", "visits", "visits_logins"]);
      await visit("/");
      assert.doesNotMatch((await texts(".content"))[0], /_(config|groups|cells|pending)/);
    },

    async "paging, sorting, filters and exports"() {
      const [{ groups }] = await query(`SELECT json_group_array(json_object('bucket', bucket, 'urls', urls)) AS groups
        FROM (SELECT nullif(visitor % 250, 0) AS bucket, count(DISTINCT url) AS urls FROM events GROUP BY bucket)`);
      const exact = JSON.parse(groups);
      const buckets = exact.map((row) => String(row.bucket ?? ""));
      for (const table of ["by_visitor", "visits"]) {
        await visit(`/site/${table}?_sort_desc=bucket&_size=130`);
        const seen = await texts("td.col-bucket");
        await page.getByText("Next page").click();
        await page.waitForURL(/_next/);
        assert.deepEqual([...seen, ...(await texts("td.col-bucket"))].reverse(), buckets);

        await visit(`/site/${table}?bucket__in=7,8&bucket__not=8&bucket__gt=6.5`);
        assert.deepEqual((await texts(".sketch")).map((text) => numbers(text)[0]), [exact[7].urls]);

        const rows = (await download(`/site/${table}.csv?_stream=on`)).trim().split("\r\n").slice(1);
        assert.deepEqual(rows.map((row) => row.split(",")[0]).sort(), [...buckets].sort());
        const hex = rows.find((row) => row.startsWith("7,")).split(",").at(-1);
        assert.deepEqual(await query(`SELECT hll_estimate(sketch_from_text('${hex}')) AS n`), [{ n: exact[7].urls }]);
      }
      for (const [value, rows] of [["a", 1], ["z", 0]]) {
        await visit(`/site/seen+USING+x?value=${value}`);
        assert.equal(await page.locator(".sketch").count(), rows);
      }
      await visit("/site/by_blob");
      assert.equal(await page.locator("tbody tr").count(), 2);
    },

    async "a profile"() {
      const [exact] = await query("SELECT count(DISTINCT ms) AS different, min(ms) AS least FROM events");
      await openProfile(helpers, "/site/events");
      assert.ok((await rowOf("ms")).startsWith(`ms integer 0 ${exact.different} ${exact.least} `));
      assert.equal(await page.locator("tbody tr:has(svg)").count(), 6);
      await visit("/-/sketch-profile/site/events_log");
      await visit("/-/sketch-profile/site/absent", 404);
      await visit("/-/sketch-profile/absent/events", 404);
    },

    async "the time limit"() {
      await visit("/-/sketch-profile/site/endless", 400);
      assert.match((await texts(".message-error"))[0], /time limit of 3,000 ms/);
    },

    async permissions() {
      await visit("/-/sketch-profile/site/private", 403);
      await visit("/-/sketch-profile/site/PRIVATE", 404);
      await visit("/-/sketch-profile/closed/events", 403);
      await visit("/site/daily_pending");
      await visit("/no_sql/daily_pending", 403);
      await visit("/no_sql/daily");
      await visit("/-/sketch-profile/no_sql/daily");
    },

    async "names and values stay text"() {
      for (const open of [visit, (path) => openProfile(helpers, path)]) {
        await open(ODD_TABLE);
        assert.equal(await page.locator(".content :is(i, b, u), tbody :is(script, img, link)").count(), 0);
        assert.match((await texts("td:has(svg)"))[0], /^<u>"value"<\/u> 2/);
      }
      assert.deepEqual(await texts("h1, tbody tr:first-child td:first-child"), ["Profile of <i>a/b.c</i>", "<b>name</b>"]);
    },
  };
};
