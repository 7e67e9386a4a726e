import * as fc from "./api.js";

export * from "./api.js";
/** fast-check's API, on proptest's engine. */
export default fc;
