import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", "test-results"] },
  js.configs.recommended,
  // Tests and benchmarks run in Node and hand functions to the page.
  { ignores: ["public"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["public/launch.js"], languageOptions: { globals: globals.browser } },
  { files: ["public/sw.js"], languageOptions: { globals: globals.serviceworker } },
];
