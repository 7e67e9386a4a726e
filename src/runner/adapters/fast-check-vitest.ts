export { it, test } from "vitest";
