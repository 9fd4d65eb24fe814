"use strict";

// Uses a running Datasette through a browser. Expected figures come from exact SQL on its tables.
// usage: node main.js URL [PICTURE]

const assert = require("node:assert/strict");
const { launch } = require("../../support/browser.js");
const { helpersFor } = require("./page.js");

const [base, picture] = process.argv.slice(2);
const SUITES = [require("./tables.js"), require("./guards.js"), require("./summary.js")];
const DESKTOP = { width: 1100, height: 720 };

async function main() {
  const browser = await launch();
  try {
    const page = await browser.newPage({ viewport: DESKTOP });
    const helpers = helpersFor(page, base);
    if (picture) {
      await helpers.visit("/-/sketch-rollup/web/dashboard");
      await page.locator("section.content").screenshot({ path: picture });
      return;
    }
    const requested = new Set();
    page.on("request", (request) => requested.add(request.url()));
    for (const [name, test] of SUITES.flatMap((suite) => Object.entries(suite(helpers)))) {
      await page.setViewportSize(DESKTOP);
      await test();
      console.log(`ok ${name}`);
    }
    assert.deepEqual([...requested].filter((url) => !url.startsWith(`${base}/`)), []);
  } finally {
    await browser.close();
  }
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
