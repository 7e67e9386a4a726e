import { checkCount, checkOptions } from "./arguments.js";
import { bigint } from "./bigints.js";
import { constant, oneOf, pick, weighted } from "./choice.js";
import { array } from "./collections.js";
import { float } from "./floats.js";
import type { Gen } from "./gen.js";
import { bool, int } from "./integers.js";
import { dictionary, map, set } from "./keyed.js";
import { recursive } from "./recursive.js";
import { string } from "./text.js";
import { date } from "./time.js";
import { typedArray } from "./typed-arrays.js";

/** What `JSON.parse` can give. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Keys that code mistakes for its own. Saved failures hold their positions, so add only to the end. */
const AWKWARD_KEYS = ["__proto__", "constructor", "toString", "hasOwnProperty", "length", "toJSON", "then", "0"];

function keys(): Gen<string> {
  return weighted([9, string()], [1, pick(AWKWARD_KEYS)]);
}

function checkDepth(generator: string, options: { maxDepth?: number }): void {
  checkOptions(generator, options, ["maxDepth"]);
  checkCount(generator, "maxDepth", options.maxDepth ?? 0);
}

/**
 * A value that comes back unchanged from `JSON.stringify` and `JSON.parse`. `maxDepth` limits how many
 * arrays and objects may nest. Shrinks towards `null`.
 */
export function json(options: { maxDepth?: number } = {}): Gen<Json> {
  checkDepth("gen.json", options);
  // JSON.stringify writes -0 as 0.
  const fraction = float({ nan: false, infinite: false }).map((number) => number + 0);
  const leaf = oneOf(constant(null), bool(), int(), fraction, string());
  return recursive<Json>(leaf, (self) => oneOf(array(self), dictionary(keys(), self)), options);
}

/**
 * Any data: each primitive but symbols, dates, bytes, and arrays, objects, sets and maps of all these.
 * `maxDepth` limits how many collections may nest. Shrinks towards `undefined`.
 */
export function anything(options: { maxDepth?: number } = {}): Gen<unknown> {
  checkDepth("gen.anything", options);
  const leaf = oneOf(
    pick([undefined, null]),
    bool(),
    int(),
    float(),
    string(),
    bigint(),
    date(),
    typedArray(Uint8Array),
  );
  const branch = (self: Gen<unknown>): Gen<unknown> =>
    weighted([3, array(self)], [3, dictionary(keys(), self)], [1, set(self)], [1, map(self, self)]);
  return recursive<unknown>(leaf, branch, options);
}
