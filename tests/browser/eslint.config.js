import js from "@eslint/js";

// tsc knows the names that the browser and Node define, and reports any other.
export default [js.configs.recommended, { rules: { "no-undef": "off", eqeqeq: "error" } }];
