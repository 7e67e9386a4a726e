export { assertSatisfies } from "../logic/assert.js";
export { claim } from "../logic/claim.js";
export { prop } from "../logic/prop.js";
