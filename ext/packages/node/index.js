"use strict";

const fs = require("node:fs");
const path = require("node:path");

/** @type {Partial<Record<NodeJS.Platform, string>>} */
const SUFFIXES = { darwin: "dylib", win32: "dll" };

/** @type {typeof import("./index").loadablePath} */
function loadablePath() {
  const name = `sketch.${SUFFIXES[process.platform] ?? "so"}`;
  const library = path.resolve(__dirname, "../../../build/node", name);
  if (!fs.existsSync(library)) {
    throw new Error(
      `${library} is missing, because the install script of sqlite-sketch has not run. ` +
        "Allow that script if your package manager blocks it, and run: npm rebuild sqlite-sketch",
    );
  }
  return library;
}

/** @type {typeof import("./index").load} */
function load(db) {
  db.loadExtension(loadablePath());
}

module.exports = { load, loadablePath };
