export { bigint } from "./bigints.js";
export { alphaNumeric, ascii, char } from "./chars.js";
export { constant, oneOf, option, pick } from "./choice.js";
export { array, record, tuple } from "./collections.js";
export { float } from "./floats.js";
export { bool, int } from "./integers.js";
export { recursive } from "./recursive.js";
export { string } from "./text.js";
export { date } from "./time.js";
