export { type Config, defineConfig } from "./config.js";
export { check, type RunResult, runProperty } from "./engine/check.js";
export type { TestContext } from "./engine/context.js";
export { afterAll, afterEach, beforeAll, beforeEach, configure, property, prove, suite } from "./engine/declare.js";
export type { Status } from "./engine/result.js";
export type { Settings } from "./engine/settings.js";
export type { Gen, ValueOf } from "./gen/gen.js";
export * as gen from "./gen/index.js";
