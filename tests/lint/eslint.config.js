"use strict";

const { configs } = require("@eslint/js");

module.exports = [
  configs.recommended,
  {
    languageOptions: {
      globals: {
        __dirname: "readonly",
        console: "readonly",
        performance: "readonly",
        process: "readonly",
      },
    },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", strict: "error" },
  },
  { files: ["**/*.js"], languageOptions: { sourceType: "commonjs" } },
];
