"use strict";

// Compiles the library for this platform. `npm pack` runs it, and so puts the library in the tarball.

const { spawnSync } = require("node:child_process");
const os = require("node:os");
const { BUILD, ROOT } = require("./paths.js");

// What make prints goes to stderr, since scripts read the tarball's name from `npm pack`.
const make = spawnSync("make", ["-s", `-j${os.availableParallelism()}`, `BUILD=${BUILD}`], {
  cwd: ROOT,
  stdio: ["ignore", 2, 2],
});
if (make.error) console.error(`sqlite-sketch needs GNU make and a C compiler: ${make.error.message}`);
process.exitCode = make.status ?? 1;
