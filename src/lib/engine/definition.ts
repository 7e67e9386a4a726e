import type { Gen } from "../gen/gen.js";
import type { Expectation } from "./result.js";
import type { Resolved } from "./settings.js";

export type Hook = () => unknown;

/** A property as it was declared. */
export interface Definition {
  file: string;
  name: string;
  gens: readonly Gen<unknown>[];
  body: (...args: unknown[]) => unknown;
  settings: Resolved;
  expectation: Expectation;
  mustProve: boolean;
  beforeEach: readonly Hook[];
  afterEach: readonly Hook[];
}
