"use strict";

const path = require("node:path");

/** @type {Partial<Record<NodeJS.Platform, string>>} */
const SUFFIXES = { darwin: "dylib", win32: "dll" };

const ROOT = path.resolve(__dirname, "../../..");

// A tarball that was packed on another platform must not pass for one that is built.
const BUILD = `build/node/${process.platform}-${process.arch}`;
const LIBRARY = path.join(ROOT, BUILD, `sketch.${SUFFIXES[process.platform] ?? "so"}`);

module.exports = { BUILD, LIBRARY, ROOT };
