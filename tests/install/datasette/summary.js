"use strict";

// A rollup's summary page.

const assert = require("node:assert/strict");
const { numbers } = require("./page.js");

const PAGE = "/-/sketch-rollup/web";
const HLL_TOLERANCE = 4 * 0.0061;

const near = (estimate, exact, tolerance = HLL_TOLERANCE) =>
  assert.ok(Math.abs(estimate / exact - 1) <= tolerance, `${estimate} against ${exact}`);
const panel = (name, part = ".figures") => `.panel[data-column="${name}"] ${part}`;

module.exports = ({ page, base, visit, query, texts, csv, press }) => {
  const exactly = (sql) => query(sql, "web");
  const figuresOf = async (name) => numbers((await texts(panel(name)))[0].replace(/p9\d|95%/g, ""));
  const linked = async (text) => csv(page.url().slice(base.length).split("?")[0] + await page.getByRole("link", { name: text, exact: true }).getAttribute("href"));

  async function checkFigures(where) {
    const rows = `FROM hits WHERE ${where}`;
    const [exact] = await exactly(`SELECT count(*) AS views, count(DISTINCT visitor) AS visitors,
      (SELECT ms ${rows} ORDER BY ms LIMIT 1 OFFSET (SELECT (count(*) * 95 - 1) / 100 ${rows})) AS p95 ${rows}`);
    assert.deepEqual(await figuresOf("views"), [exact.views]);
    const [estimate, lower, upper] = await figuresOf("visitors");
    near(estimate, exact.visitors);
    assert.ok(lower < estimate && estimate < upper);
    assert.equal((await figuresOf("latency"))[1], exact.p95);
    const bars = await page.locator(panel("latency", "rect title")).allTextContents();
    assert.equal(bars.reduce((sum, bar) => sum + numbers(bar)[2], 0), exact.views);
    for (const [name, count, tolerance] of [["pages", "count(DISTINCT visitor)", HLL_TOLERANCE], ["most_viewed", "count(*)", 0]]) {
      const top = await exactly(`SELECT path, ${count} AS n ${rows} GROUP BY path ORDER BY n DESC LIMIT 6`);
      assert.deepEqual(await texts(panel(name, "td:first-child")), top.map((row) => row.path));
      (await texts(panel(name, "td + td"))).forEach((text, index) => near(numbers(text)[0], top[index].n, tolerance));
    }
  }

  return {
    async "a summary starts with the last 30 days"() {
      await visit("/web/dashboard?_size=1");
      await press("a.sketch-summary");
      assert.deepEqual(await texts(".state"), ["2 changes are pending, and counted here. Groups whose day is before 2026-11-28 are frozen."]);
      await checkFigures("ts >= unixepoch('2026-12-01')");
      assert.equal(await page.locator(".content :is(script, img, link, iframe)").count(), 0);
      await page.getByLabel("from").fill("");
      await press("form [type=submit]");
      await checkFigures("true");
    },

    async "the form chooses groups, on a phone too"() {
      await page.setViewportSize({ width: 390, height: 800 });
      await visit(`${PAGE}/dashboard?country=DE`);
      await page.locator("[name=day__gte]").fill("2026-12-03");
      await page.locator("[name=day__lte]").fill("20810");
      await page.locator("[name=country__exact]").last().fill("FR");
      await page.locator("[name=_by]").selectOption("day");
      await press("form [type=submit]");
      await visit(page.url().slice(page.url().indexOf(PAGE)));
      await checkFigures("ts / 86400 BETWEEN 20790 AND 20810 AND country IN ('DE', 'FR')");
      assert.equal(await page.locator("html").evaluate((html) => html.scrollWidth), 390);
    },

    async trends() {
      const exact = await exactly(`SELECT date(ts, 'unixepoch') AS day, count(*) AS views, sum(path = '/') AS home,
        count(DISTINCT visitor) AS visitors FROM hits WHERE ts >= unixepoch('2026-12-20') GROUP BY day`);
      await visit(`${PAGE}/dashboard?day__gte=2026-12-20`);
      assert.deepEqual(await page.locator(panel("views", "circle title")).allTextContents(),
        exact.map((row) => `views, ${row.day}: ${row.views.toLocaleString("en")}`));
      assert.deepEqual(await page.locator(panel("views", ".trend text")).allTextContents(),
        ["views", "0", "2k", "4k", "day", "2026-12-20", "2026-12-30", "2026-12-25"]);
      const heights = await page.locator(panel("views", "circle")).evaluateAll((dots) => dots.map((dot) => dot.cy.baseVal.value));
      heights.forEach((y, index) => near((118 - y) / (118 - 22) * 4000, exact[index].views, 0.01));

      const [headings, ...rows] = await linked("trends");
      const column = (name) => rows.map((row) => row[headings.indexOf(name)]);
      assert.deepEqual(column("day"), exact.map((row) => row.day));
      assert.deepEqual(column("most_viewed /").map(Number), exact.map((row) => row.home));
      column("visitors").forEach((estimate, index) => near(estimate, exact[index].visitors));

      await visit(`${PAGE}/dashboard?day__unit=number&day=20790&day=20791&day=20792&day=20800`);
      assert.match((await texts(".extent"))[0], /from 20790 to 20800/);
      assert.equal(await page.locator(panel("views", "polyline")).count(), 2, "no line crosses missing days");
      await visit(`${PAGE}/dashboard?_along=country&country__gte=FR`);
      assert.equal(await page.locator(panel("views", "circle")).count(), 3);
    },

    async "a breakdown, sorted by any figure"() {
      const exact = await exactly(`SELECT country, count(*) AS views, count(DISTINCT visitor) AS visitors
        FROM hits GROUP BY country ORDER BY visitors DESC`);
      await visit(`${PAGE}/dashboard?day__gte=&_by=country&_sort=country`);
      await press(".breakdown th a:text-is('visitors')");
      const countries = exact.map((row) => row.country ?? "NULL");
      assert.deepEqual(await texts(".breakdown td:first-child"), countries);
      assert.deepEqual((await texts(".breakdown td:nth-child(2)")).flatMap(numbers), exact.map((row) => row.views));
      const [, ...rows] = await linked("breakdown");
      rows.forEach(([, , visitors], index) => near(visitors, exact[index].visitors));
      await press(".breakdown th a:has-text('visitors')");
      assert.deepEqual(await texts(".breakdown td:first-child"), countries.reverse());
      await press(".breakdown td a:text-is('NL')");
      await checkFigures("country = 'NL'");

      await visit("/-/sketch-rollup/site/by_visitor?_by=bucket");
      assert.equal(await page.locator(".breakdown tbody tr").count(), 100);
      assert.equal((await linked("breakdown")).length, 1 + 250);
    },

    async "the SQL gives the figures, and so does the CSV file"() {
      await visit(`${PAGE}/dashboard?country=NL&_by=country`);
      const answers = async (name) => Promise.all((await page.locator(panel(name, "pre")).allTextContents()).map(exactly));
      const [[visitors]] = await answers("visitors");
      assert.deepEqual(Object.values(visitors), await figuresOf("visitors"));
      const [pages] = await answers("pages");
      assert.deepEqual(pages.map((row) => row.estimate), (await texts(panel("pages", "td + td"))).flatMap(numbers));
      for (const sql of await page.locator("pre").allTextContents()) assert.ok((await exactly(sql)).length, sql);
      const lines = (await linked("figures")).map(String);
      assert.ok(lines.includes(`visitors,distinct,,${visitors.distinct},,,`));
      assert.ok(lines.includes(`pages,top 1,${Object.values(pages[0])}`));
      await visit("/-/sketch-rollup/no_sql/daily");
      assert.equal(await page.getByText("Run it").count(), 0);
    },

    async "what cannot be combined, and what is not complete"() {
      await visit(`${PAGE}/awkward?hour__gte=2026-12-01&hour__lte=2026-12-30&_by=country`);
      for (const name of ["mean", "people"]) {
        assert.deepEqual(await texts(panel(name)), [""]);
        assert.match((await texts(panel(name, ".note")))[0], /cannot be combined/);
        assert.equal(await page.locator(panel(name, ".trend")).count(), 0);
      }
      assert.match((await texts(".breakdown tbody tr:has-text('NL')"))[0], /^NL not combined not combined/);
      const rows = "FROM hits WHERE ts >= unixepoch('2026-12-01')";
      const [exact] = await exactly(`SELECT max(ms) AS slowest, sum(ms) FILTER (WHERE country = 'DE') AS german,
        sum(ts / 86400 > 20800 AND id % 2 OR id % 500 = 0) AS late ${rows}`);
      assert.deepEqual([...await figuresOf("slowest"), ...await figuresOf("german")], [exact.slowest, exact.german]);
      const marked = await texts(panel("crowded", "td.incomplete"));
      const [lower, upper] = numbers(marked[0]);
      assert.ok(marked.length === 1 && lower <= exact.late && exact.late <= upper, marked[0]);
      assert.deepEqual(await texts(panel("alike")), ["no value stands out"]);

      const [{ mean }] = await exactly(`SELECT avg(ms) AS mean ${rows} AND ts < unixepoch('2026-12-02') AND country = 'DE'`);
      await visit(`${PAGE}/awkward?hour=2026-12-01&country=DE`);
      near((await figuresOf("mean"))[0], mean, 1e-9);
      await visit(`${PAGE}/keyless`);
      assert.deepEqual(await figuresOf("n"), [4]);
    },

    async "a topk_distinct in a cell"() {
      const [exact] = await exactly("SELECT count(DISTINCT visitor) AS n FROM hits WHERE ts / 86400 = 20800 AND country = 'DE' AND path = '/'");
      await visit("/web/dashboard?day=20800&country=DE");
      assert.ok((await texts("td.col-pages"))[0].startsWith(`/ ${exact.n} /pricing `));
    },

    async "problems, and bad choices"() {
      await visit(`${PAGE}/stale`);
      assert.match((await texts(".message-warning"))[0], /triggers no longer fit/);
      await visit(`${PAGE}/codes?_by=code`);
      assert.match((await texts(panel("latency", ".message-error")))[0], /n\/a/);
      assert.deepEqual(await figuresOf("n"), [4]);
      await visit(`${PAGE}/codes?code=404&code=200`);
      assert.deepEqual(await figuresOf("n"), [3]);
      await visit(`${PAGE}/dashboard?day__gte=2030-01-01`);
      assert.deepEqual(await texts(".zero-results"), ["No group fits this choice."]);
      const messages = { "day__gte=monday": /day needs a date/, "day__lte=2026-02-30": /not a date/, "city=x": /“city” is not a key/,
        "_by=views": /not a key/, "_along=<b>": /“<b>” is not a key/, "_by=day&_sort=x": /cannot sort by/,
        "day__unit=weeks": /A unit is/, "_csv=breakdown": /no CSV file/, "day__gt=3": /not a key/ };
      for (const [choice, message] of Object.entries(messages)) {
        await visit(`${PAGE}/dashboard?${choice}`, 400);
        assert.match((await texts(".message-error"))[0], message);
      }
      await visit(`${PAGE}/hits`, 404);
      await visit(`${PAGE}/Dashboard`, 404);
      await visit("/-/sketch-rollup/closed/daily", 403);
    },

    async "names and values stay text in a summary"() {
      const key = encodeURIComponent('<b>k"</b>');
      for (const [choice, count] of [[`_by=${key}&_along=order`, 4], [`${key}=<u>x'</u>&_by=order`, 2], [`${key}=') OR (1&${key}=b&${key}=%00`, 2]]) {
        await visit(`${PAGE}/~3Ci~3Er~2F~27~3C~2Fi~3E?${choice}`);
        assert.equal(await page.locator(".content :is(i, u, s, b b, .message-error)").count(), 0);
        assert.deepEqual(await figuresOf("<s>n {0}</s>"), [count]);
      }
    },
  };
};
