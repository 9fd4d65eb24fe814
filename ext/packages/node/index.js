"use strict";

const fs = require("node:fs");
const path = require("node:path");
const { LIBRARY } = require("./paths.js");

/** @type {typeof import("./index").loadablePath} */
function loadablePath() {
  if (!fs.existsSync(LIBRARY)) {
    throw new Error(
      `sqlite-sketch has not been compiled here: ${LIBRARY} is missing. ` +
        `To build it, run: node "${path.join(__dirname, "build.js")}"`,
    );
  }
  return LIBRARY;
}

/** @type {typeof import("./index").load} */
function load(db) {
  db.loadExtension(loadablePath());
}

module.exports = { load, loadablePath };
