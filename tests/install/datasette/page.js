"use strict";

// A page in the browser, and ways to ask the Datasette behind it.

const assert = require("node:assert/strict");

function helpersFor(page, base) {
  const download = async (path) => (await page.request.get(base + path)).text();
  const texts = async (selector) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());
  return {
    page,
    base,
    download,
    texts,
    visit: async (path, status = 200) => assert.equal((await page.goto(base + path)).status(), status, path),
    query: async (sql, database = "site") =>
      JSON.parse(await download(`/${database}.json?_shape=array&sql=${encodeURIComponent(sql)}`)),
    // For files that have no comma in a value.
    csv: async (path) => (await download(path)).trim().split("\r\n").map((line) => line.split(",")),
    rowOf: async (name) => (await texts("tbody tr")).find((text) => text.startsWith(`${name} `)),
    press: (selector) => Promise.all([page.waitForNavigation(), page.locator(selector).click()]),
  };
}

const numbers = (text) => text.replaceAll(",", "").match(/\b\d+(\.\d+)?/g).map(Number);

module.exports = { helpersFor, numbers };
