import assert from "node:assert/strict";
import { configure, gen, property } from "proptest";
import { run } from "../../src/lib/base/task.js";
import { propertyOf } from "../../src/lib/check.js";
import { replaying } from "../../src/lib/choice/replay.js";
import { decodeToken } from "../../src/lib/choice/token.js";
import { localJobs } from "../../src/lib/engine/jobs.js";
import { runPhases } from "../../src/lib/engine/phases.js";
import type { Outcome } from "../../src/lib/engine/result.js";
import { type Gen, runProperty, gen as tested } from "../../src/lib/index.js";
import { weightOf } from "../../src/lib/shrink/order.js";
import { hash } from "../../src/lib/value/hash.js";
import { show } from "../../src/lib/value/show.js";

configure({ runs: 200 });

// Generators are generated as data, and read two ways: as a generator, and as a test of its constraints.

type Recipe =
  | { kind: "int" | "float" | "bigint" | "date" | "string"; min: number; more: number }
  | { kind: "array" | "set" | "sized"; of: Recipe; min: number; more: number }
  | { kind: "filter"; of: Recipe }
  | { kind: "tuple" | "oneOf"; left: Recipe; right: Recipe };

const lengths = { min: gen.int(0, 2), more: gen.int(0, 3) };
const recipe = gen.recursive<Recipe>(
  gen.oneOf(
    gen.record({ kind: gen.pick(["int", "float", "bigint", "date"]), min: gen.int(-99, 99), more: gen.int(20, 9999) }),
    gen.record({ kind: gen.constant("string"), ...lengths }),
  ),
  (self) =>
    gen.oneOf(
      gen.record({ kind: gen.pick(["array", "sized"]), of: self, ...lengths }),
      gen.record({ kind: gen.constant("set"), of: self, min: gen.int(0, 1), more: gen.int(0, 3) }),
      gen.record({ kind: gen.constant("filter"), of: self }),
      gen.record({ kind: gen.pick(["tuple", "oneOf"]), left: self, right: self }),
    ),
  { maxDepth: 2 },
);

const dieOf = (value: unknown, sides: number, salt = 0): number => (hash(show(value), salt) >>> 0) % sides;
const WIDE = 2n ** 60n;

function cook(r: Recipe): { values: Gen<unknown>; allows(value: unknown): boolean } {
  if (r.kind === "filter") {
    const { values, allows } = cook(r.of);
    const keeps = (x: unknown): boolean => dieOf(x, 5) > 0;
    return { values: values.filter(keeps), allows: (x) => allows(x) && keeps(x) };
  }
  if ("left" in r) {
    const [a, b] = [cook(r.left), cook(r.right)];
    return r.kind === "oneOf"
      ? { values: tested.oneOf(a.values, b.values), allows: (x) => a.allows(x) || b.allows(x) }
      : {
          values: tested.tuple(a.values, b.values),
          allows: (x) => Array.isArray(x) && a.allows(x[0]) && b.allows(x[1]),
        };
  }
  const [min, max] = [r.min, r.min + r.more];
  const within = (n: unknown): boolean => typeof n === "number" && n >= min && n <= max;
  if ("of" in r) {
    const { values, allows } = cook(r.of);
    const lists = {
      array: () => tested.array(values, { min, max }),
      set: () => tested.set(values, { min, max }).map((set) => [...set]),
      sized: () => tested.int(min, max).flatMap((n) => tested.array(values, { min: n, max: n })),
    };
    const isApart = (xs: unknown[]): boolean => r.kind !== "set" || new Set(xs.map((x) => show(x))).size === xs.length;
    return {
      values: lists[r.kind](),
      allows: (x) => Array.isArray(x) && within(x.length) && x.every(allows) && isApart(x),
    };
  }
  const [low, high] = [BigInt(min) * WIDE, BigInt(max) * WIDE];
  switch (r.kind) {
    case "int":
      return { values: tested.int(min, max), allows: (x) => within(x) && Number.isInteger(x) };
    case "float":
      return { values: tested.float({ min, max, bits: 32 }), allows: (x) => within(x) && Math.fround(Number(x)) === x };
    case "bigint":
      return { values: tested.bigint(low, high), allows: (x) => typeof x === "bigint" && x >= low && x <= high };
    case "date": {
      const values = tested.date({ min: new Date(min), max: new Date(max) });
      return { values, allows: (x) => x instanceof Date && within(x.getTime()) };
    }
    case "string": {
      const values = tested.string({ min, max, chars: "xyz!é" });
      return { values, allows: (x) => typeof x === "string" && within(x.length) && /^[xyz!é]*$/.test(x) };
    }
  }
}

function simplestChoices(values: Gen<unknown>): number[] | undefined {
  const source = replaying([]);
  try {
    source.draw(values);
    return source.choices();
  } catch {
    // A filter rejects the simplest value.
    return undefined;
  }
}

/** Finds and shrinks one of two erratic bugs, in a value that is an argument or a draw. */
const trial = gen.record({ recipe, seed: gen.nat(), sides: gen.int(2, 9), isDrawn: gen.bool() });

property(
  "shrinking stays within constraints, keeps its failure, never grows, and gives a token that replays",
  trial,
  (h, t) => {
    const { values, allows } = cook(h.recipe);
    const bugOf = (x: unknown): number => dieOf(x, h.sides, h.seed);
    const seen: unknown[] = [];
    const body = (x: unknown): void => {
      seen.push(x);
      if (bugOf(x) === 0) throw new RangeError("one bug");
      if (bugOf(x) === 1) throw new TypeError("another");
    };
    const settings = { seed: h.seed, runs: 30, shrink: 150, maxDiscardRatio: 2 };
    const rest = h.isDrawn ? [(inner: { draw(g: unknown): unknown }) => body(inner.draw(values))] : [values, body];
    const subject = propertyOf("check", [settings, ...rest]);
    const weights: number[] = [];
    const weigh = (choices: readonly number[]): void => {
      const source = replaying(choices, { keepsStructure: true });
      source.draw(values);
      weights.push(weightOf(source.recording()));
    };
    subject.listener = { onShrink: (report) => weigh(report.case.choices) };
    const jobs = { ...localJobs(subject), found: (_: Outcome, report) => weigh(report.case.choices) };
    const { failure } = run(runPhases(subject.info, { known: [], explore: true, prove: false }, jobs)) as Outcome;
    if (!failure) return t.discard();

    assert.deepEqual(
      seen.filter((x) => !allows(x)),
      [],
    );
    const { choices } = decodeToken(failure.token);
    const shrunk = replaying(choices).draw(values);
    assert.deepEqual([show(shrunk)], failure.inputs);
    assert.equal(bugOf(shrunk), bugOf(seen.find((x) => bugOf(x) < 2)));
    assert.equal(failure.flaky, false);
    // The case that each generator documents as its simplest wins, even where another has fewer choices.
    const isSimplest = failure.shrinks === 1 && String(choices) === String(simplestChoices(values));
    if (!isSimplest)
      assert.deepEqual(
        weights,
        weights.toSorted((a, b) => b - a),
      );
  },
);

const ordered = gen.array(gen.int(), { min: 3, max: 3 }).map((xs) => xs.sort((a, b) => a - b));

property(
  "a threshold shrinks to the failing integer that is nearest to 0",
  ordered,
  gen.nat(),
  ([min, at, max], seed, t) => {
    const { failure } = runProperty({ seed }, tested.int(min, max), (n) => n < at);
    t.assume(failure);
    assert.deepEqual(failure?.inputs, [Math.min(Math.max(at, 0), max)]);
  },
);

property(
  "a list shrinks to the elements that matter",
  gen.int(1, 4),
  gen.int(1, 90),
  gen.nat(),
  (count, least, seed) => {
    const lists = tested.array(tested.int(0, 99));
    const { failure } = runProperty({ seed }, lists, (xs) => xs.filter((x) => x >= least).length < count);
    assert.deepEqual(failure?.inputs, [Array(count).fill(least)]);
  },
);
