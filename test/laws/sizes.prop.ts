import assert from "node:assert/strict";
import { configure, gen, property } from "proptest";
import { type Gen, runProperty, gen as tested } from "../../src/lib/index.js";
import { show } from "../../src/lib/value/show.js";

// Whatever is proved has had every value: those that sampling makes, and those that its schema allows.

configure({ runs: 150 });

/** The values of a generator if a plain run proves it, as text. */
function proved(values: Gen<unknown>): Set<string> | undefined {
  const seen = new Set<string>();
  const { status, runs, discards } = runProperty({ runs: 400, seed: 1 }, values, (value) => void seen.add(show(value)));
  if (status !== "proved") return undefined;
  assert.ok(Number.isNaN(values.size) || values.size >= runs, `size ${values.size}, but ${runs} cases`);
  assert.ok(Number.isNaN(values.size) || values.size <= 400, `size ${values.size}, but ${runs + discards} sequences`);
  return seen;
}

const few = gen.int(0, 2);
const leaf = gen.oneOf<Gen<() => Gen<unknown>>[]>(
  gen.tuple(gen.int(-9, 9), few).map(
    ([min, more]) =>
      () =>
        tested.int(min, min + more),
  ),
  few.map((more) => () => tested.bigint(2n ** 64n, 2n ** 64n + BigInt(more))),
  few.map((more) => () => tested.float({ min: -more * Number.MIN_VALUE, max: Number.MIN_VALUE })),
  few.map((more) => () => tested.date({ min: new Date(0), max: new Date(more) })),
  few.map((max) => () => tested.string({ chars: "a\u{1f600}", max })),
  few.map((max) => () => tested.stringMatching(/^(?:a|b{1,2})?c*$/i, { max })),
  few.map((more) => () => tested.permutation([1, 2, 3].slice(more))),
  gen.constant(() => tested.bool()),
);
type Make = () => Gen<unknown>;
const WRAPPERS: Record<string, (a: Gen<unknown>, b: Gen<unknown>, max: number) => Gen<unknown>> = {
  array: (a, _, max) => tested.array(a, { max }),
  set: (a, _, max) => tested.set(a, { max }),
  map: (a, b, max) => tested.map(a, b, { max }),
  tuple: (a, b) => tested.tuple(a, b),
  record: (a, b) => tested.record({ a, b }),
  oneOf: (a, b) => tested.oneOf(a, b),
  weighted: (a, b, max) => tested.weighted([1, a], [max, b]),
  option: (a) => tested.option(a),
  flatMap: (a, b) => a.flatMap((value) => (show(value).length % 2 ? b : tested.constant(value))),
  lazy: (a) => tested.lazy(() => a),
  recursive: (a, _, maxDepth) => tested.recursive(a, (self) => tested.tuple(self), { maxDepth }),
};
const generator = gen.recursive<Make>(
  leaf,
  (self) =>
    gen.tuple(gen.pick(Object.keys(WRAPPERS)), self, self, few).map(
      ([name, a, b, max]) =>
        () =>
          WRAPPERS[name](a(), b(), max),
    ),
  { maxDepth: 2 },
);

property("a proof has every value that sampling makes", generator, (make, t) => {
  const values = make();
  const all = proved(values);
  t.cover(30, all !== undefined, "proved");
  if (all) for (const value of values.sample(100, 1)) assert.ok(all.has(show(value)), show(value));
});

const step = gen.pick([1, 3, 0.5, 0.25, 0.01, 0.0001]);
const start = gen.pick([0, -1e6, 1e6, 2 ** 31, 1e11, 1e13, 2 ** 53 - 9, -(2 ** 53) + 1]);
const width = gen.option(gen.pick([0, 1, 8, 1e6]));

property(
  "a proof has every multiple within a schema's limits",
  step,
  start,
  width,
  gen.bool(),
  (multipleOf, from, more, isUp, t) => {
    const sign = isUp ? 1 : -1;
    const to = more === undefined ? undefined : from + sign * more;
    const [minimum, maximum] = isUp ? [from, to] : [to, from];
    let values: Gen<unknown>;
    try {
      values = tested.fromSchema({ type: "number", multipleOf, minimum, maximum });
    } catch {
      return t.discard();
    }
    const all = proved(values);
    if (!all) return;
    assert.notEqual(to, undefined, "an endless range was proved");
    for (let n = Math.ceil(minimum as number); n <= (maximum as number) && Number.isSafeInteger(n); n++) {
      if (Number.isInteger(n / multipleOf)) assert.ok(all.has(show(n + 0)), `${n} was left out`);
    }
  },
);

property(
  "no format is proved on its usual strings alone",
  gen.pick(["hostname", "duration", "regex", "uri-reference"]),
  gen.int(3, 4),
  (format, maxLength) => {
    return (
      !Number.isFinite(tested.fromSchema({ type: "string", format, maxLength }).size) &&
      proved(tested.fromSchema({ type: "string", format, maxLength })) === undefined
    );
  },
);
