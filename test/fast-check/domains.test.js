import real from "fast-check";
import ours from "proptest/fast-check";
import { afterEach, describe, expect, test } from "vitest";

// Each row builds the same arbitrary with both libraries. fast-check's own `canShrinkWithoutContext` says whether a value
// lies in its domain, and its samples say how large values get.

const length = (value) => value.length;
const keys = (value) => Reflect.ownKeys(value).length;
const depth = (value) => (Object(value) === value ? 1 + Math.max(0, ...Object.values(value).map(depth)) : 0);
const graphemes = (text) => [...new Intl.Segmenter().segment(text)].length;
const isBare = (object) => Object.getPrototypeOf(object) === null;
const SYMBOL = Symbol("field");
const TYPED = "int8 uint8 uint8Clamped int16 uint16 int32 uint32 bigInt64 bigUint64 float32 float64".split(" ");
const ALL_KINDS = Object.fromEntries(
  "BoxedValues Set Map NullPrototype BigInt Date TypedArray SparseArray"
    .split(" ")
    .map((kind) => [`with${kind}`, true]),
);
const tree = (fc, constraints) =>
  fc.letrec((tie) => ({ tree: fc.oneof(constraints, fc.nat(), fc.tuple(tie("tree"), tie("tree"))) })).tree;

/** [how to build it, ...measures whose least and greatest values must be the same with both]. */
const ROWS = [
  [(fc) => fc.boolean(), Number],
  [(fc) => fc.integer(), (n) => Math.round(n / 2 ** 28)],
  [(fc) => fc.integer({ min: -3, max: 40 }), Number],
  [(fc) => fc.nat(), (n) => Math.round(n / 2 ** 28)],
  [(fc) => fc.nat(7), Number],
  [(fc) => fc.maxSafeInteger(), (n) => Math.round(n / 2 ** 50)],
  [(fc) => fc.maxSafeNat(), (n) => Math.round(n / 2 ** 50)],
  [(fc) => fc.bigInt(), (n) => Math.round(Number(n) / 2 ** 252)],
  [(fc) => fc.bigInt(-5n, 9n), Number],
  [(fc) => fc.bigInt({ min: 2n ** 300n })],
  [(fc) => fc.bigInt({ max: 0n })],
  [(fc) => fc.double(), Number.isNaN, Number.isFinite],
  [(fc) => fc.double({ min: 0, max: 1 }), Number.isNaN, (x) => x === 0, (x) => x === 1],
  [(fc) => fc.double({ min: 0, max: 1, minExcluded: true, maxExcluded: true, noNaN: true }), Number.isNaN],
  [(fc) => fc.double({ noDefaultInfinity: true, noNaN: true }), Number.isFinite],
  [(fc) => fc.double({ noDefaultInfinity: true, min: Number.MAX_VALUE, max: Infinity }), (x) => x === Infinity],
  [(fc) => fc.double({ noInteger: true }), Number.isInteger, (x) => x === -Infinity],
  [(fc) => fc.float({ min: -2, max: 2, noInteger: true, noNaN: true }), Number.isInteger],
  [(fc) => fc.float(), (x) => Object.is(Math.fround(x), x)],
  [(fc) => fc.date(), (date) => Number.isNaN(+date)],
  [(fc) => fc.date({ min: new Date(5), max: new Date(50) }), (date) => Number.isNaN(+date)],
  [(fc) => fc.date({ noInvalidDate: true }), (date) => Number.isNaN(+date)],

  [(fc) => fc.string(), length],
  [(fc) => fc.string({ minLength: 3 }), length],
  [(fc) => fc.string({ maxLength: 500 }), length],
  [(fc) => fc.string({ maxLength: 30, size: "max" }), length],
  [(fc) => fc.string({ minLength: 25, size: "-1" }), length],
  [(fc) => fc.string({ unit: "binary", maxLength: 2 }), length, (text) => text.isWellFormed()],
  [(fc) => fc.string({ unit: "binary-ascii" }), length],
  [(fc) => fc.string({ unit: fc.constantFrom("ab", "cd"), minLength: 1 }), length],
  [(fc) => fc.base64String(), length],
  [(fc) => fc.base64String({ minLength: 5, maxLength: 15 }), length],
  [(fc) => fc.mixedCase(fc.constant("a1b"), { untoggleAll: (text) => text.toLowerCase() }), (text) => text === "A1B"],
  [(fc) => fc.uuid(), (id) => Number(id[14])],
  [(fc) => fc.uuid({ version: [4, 15] }), (id) => Number.parseInt(id[14], 16)],
  [(fc) => fc.ulid(), length],
  [(fc) => fc.ipV4()],
  [(fc) => fc.ipV4Extended(), (ip) => ip.split(".").length],
  [
    (fc) => fc.domain(),
    (name) => name.split(".").length,
    (name) => name.indexOf("."),
    (name) => name.split(".").at(-1).length,
  ],
  [(fc) => fc.domain({ size: "medium" })],
  [(fc) => fc.emailAddress()],
  [(fc) => fc.emailAddress({ size: "xsmall" }), (address) => address.indexOf("@")],
  [(fc) => fc.webSegment(), (text) => [...decodeURIComponent(text)].length],
  [(fc) => fc.webQueryParameters(), (text) => [...decodeURIComponent(text)].length],
  [(fc) => fc.webFragments({ size: "xsmall" }), (text) => [...decodeURIComponent(text)].length],
  [(fc) => fc.webPath(), (path) => path.split("/").length],
  [(fc) => fc.webAuthority({ withIPv4: true, withUserInfo: true, withPort: true }), (text) => text.includes("@")],
  [(fc) => fc.webUrl(), (url) => URL.canParse(url), (url) => /[?#]/.test(url)],
  [
    (fc) => fc.webUrl({ validSchemes: ["ftp"], withQueryParameters: true, withFragments: true }),
    (url) => url.includes("#"),
  ],

  [(fc) => fc.constantFrom(1, "a", null)],
  [(fc) => fc.falsy({ withBigInt: true }), (value) => value === 0n, Boolean],
  [(fc) => fc.mapToConstant({ num: 3, build: (i) => i }, { num: 2, build: (i) => 10 + i }), Number],
  [(fc) => fc.oneof({ arbitrary: fc.nat(3), weight: 2 }, { arbitrary: fc.constant(9), weight: 0 }), Number],
  [(fc) => fc.option(fc.nat()), (value) => value === null],
  [(fc) => fc.option(fc.nat(), { nil: undefined, freq: 2 }), (value) => value === undefined],
  [(fc) => tree(fc, { maxDepth: 3 }), depth],

  [(fc) => fc.array(fc.nat()), length],
  [(fc) => fc.array(fc.nat(), { minLength: 4, maxLength: 1000 }), length],
  [(fc) => fc.array(fc.nat(), { size: "xsmall" }), length],
  [(fc) => fc.array(fc.boolean(), { size: "medium" }), (items) => Math.ceil(items.length / 10)],
  [(fc) => fc.tuple(fc.nat(), fc.string()), length],
  [(fc) => fc.uniqueArray(fc.nat(5)), length],
  [(fc) => fc.uniqueArray(fc.record({ on: fc.boolean() }), { minLength: 6 }), length],
  [(fc) => fc.uniqueArray(fc.constantFrom(0, -0, Number.NaN)), length],
  [(fc) => fc.uniqueArray(fc.constantFrom(0, -0, Number.NaN), { comparator: "SameValueZero" }), length],
  [(fc) => fc.uniqueArray(fc.constant(Number.NaN), { comparator: "IsStrictlyEqual", maxLength: 4 }), length],
  [(fc) => fc.uniqueArray(fc.tuple(fc.nat(3), fc.nat()), { selector: ([id]) => id, minLength: 2 }), length],
  [(fc) => fc.uniqueArray(fc.nat(), { comparator: (a, b) => a % 4 === b % 4, minLength: 2 }), length],
  [(fc) => fc.set(fc.nat()), (set) => set.size],
  [(fc) => fc.map(fc.nat(2), fc.string(), { minKeys: 1 }), (map) => map.size],
  [(fc) => fc.subarray([1, 2, 3, 4], { minLength: 1 }), length],
  [(fc) => fc.shuffledSubarray([1, 2, 3], { maxLength: 2 }), length, ([a, b]) => a > b],
  [(fc) => fc.sparseArray(fc.nat()), length, keys],
  [(fc) => fc.sparseArray(fc.nat(), { minNumElements: 2, maxNumElements: 3, noTrailingHole: true }), length, keys],
  ...TYPED.map((type) => [
    Object.assign((fc) => fc[`${type}Array`](), { toString: () => `fc.${type}Array()` }),
    length,
  ]),
  [(fc) => fc.int8Array({ min: -2, max: 3, minLength: 1 }), (items) => items[0]],
  [(fc) => fc.record({ a: fc.nat(), b: fc.string() }), keys, isBare],
  [(fc) => fc.record({ a: fc.nat(), [SYMBOL]: fc.nat(), 2: fc.nat() }, { requiredKeys: ["a"] }), keys, isBare],
  [(fc) => fc.record({ a: fc.nat() }, { noNullPrototype: true }), isBare],
  [(fc) => fc.dictionary(fc.string(), fc.nat()), keys, isBare],
  [(fc) => fc.dictionary(fc.string(), fc.nat(), { minKeys: 1, maxKeys: 2, noNullPrototype: true }), keys, isBare],
  [(fc) => fc.anything()],
  [(fc) => fc.anything({ maxDepth: 2, maxKeys: 3, values: [fc.nat()], key: fc.constantFrom("a", "b") }), depth],
  [(fc) => fc.anything({ ...ALL_KINDS, maxDepth: 1 }), (value) => value instanceof Map, ArrayBuffer.isView],
  [(fc) => fc.object({ maxDepth: 1 }), depth, keys, isBare],
  [(fc) => fc.jsonValue({ maxDepth: 2 }), depth],
  [(fc) => fc.json({ maxDepth: 1 })],
];

const ascii = (text) => /^[ -~]*$/.test(text);
const matching = (pattern, ...measures) => [
  Object.assign((fc) => fc.stringMatching(pattern), { toString: () => `fc.stringMatching(${pattern})` }),
  (text) => pattern.test(text),
  ascii,
  ...measures,
];

/** Those for which fast-check has no test of the domain, or a stricter one than it documents. */
const MEASURED_ONLY = [
  matching(/^a*$/, length),
  matching(/^[a-c]{3,}\d?$/, length),
  matching(/ab|^c/, (text) => text.length <= 22),
  matching(/^.[^a]\W\S\D[\s\S]$/, length),
  matching(/^\s[\w.-]é+$/, length),
  matching(/^[^\d]$/u, length),
  [(fc) => fc.stringMatching(/^a+b+$/, { maxLength: 5 }), length],
  [(fc) => fc.string({ unit: "grapheme" }), graphemes, ascii],
  [(fc) => fc.string({ unit: "grapheme", minLength: 6, maxLength: 6 }), graphemes, (text) => [...text].length > 6],
  [
    (fc) => fc.string({ unit: "grapheme-composite", minLength: 6, maxLength: 6 }),
    graphemes,
    (text) => [...text].length,
  ],
  [(fc) => fc.lorem(), (text) => text.split(" ").length, (text) => /^[a-z]+( [a-z]+)*$/.test(text)],
  [
    (fc) => fc.lorem({ mode: "sentences", maxCount: 2 }),
    (text) => text.split(".").length,
    (text) => /^[A-Z][\w ,.]*\.$/.test(text),
  ],
  [(fc) => fc.ipV6(), (ip) => URL.canParse(`http://[${ip}]`), (ip) => /^[\da-f:.]+$/.test(ip)],
  [(fc) => fc.clone(fc.array(fc.nat()), 3), length, ([a, b]) => a === b, ([a, , c]) => String(a) === String(c)],
  [(fc) => fc.chainUntil(fc.nat(3), (n) => (n < 9 ? fc.integer({ min: n + 1, max: n + 2 }) : undefined)), Number],
  [(fc) => fc.commands([fc.constant({})]), (commands) => [...commands].length],
];

const rangeOf = (values, measure) => {
  const numbers = values.map((value) => Number(measure(value)) + 0);
  return [Math.min(...numbers), Math.max(...numbers)];
};

function expectSameRanges(build, measures) {
  const [values, theirs] = [ours, real].map((fc) => fc.sample(build(fc), { seed: 1, numRuns: 600 }));
  for (const measure of measures) expect(rangeOf(values, measure), String(measure)).toEqual(rangeOf(theirs, measure));
  return values;
}

const named = (rows) => rows.map(([build, ...measures]) => [String(build).replace("(fc) => ", ""), build, measures]);

describe("the domain and the sizes are fast-check's", () => {
  test.each(named(ROWS))("%s", (_, build, measures) => {
    const values = expectSameRanges(build, measures).slice(0, 150);
    // An erratic failure sends the shrinker down many paths.
    const tried = [];
    const erratic = (value) =>
      tried.push(value) < 20 || (tried.length < 80 && ours.hash(ours.stringify(value)) % 2 === 0) || tried.length >= 80;
    ours.check(ours.property(build(ours), erratic), { seed: 1 });
    const oracle = build(real);
    const strays = [...values, ...tried].filter((value) => !oracle.canShrinkWithoutContext(value));
    expect(strays.slice(0, 5)).toEqual([]);
  });

  test.each(named(MEASURED_ONLY))("%s", (_, build, measures) => void expectSameRanges(build, measures));
});

describe("with global sizes", () => {
  afterEach(() => [ours, real].map((fc) => fc.resetConfigureGlobal()));

  test.each([
    [{ baseSize: "xsmall" }, {}],
    [{ baseSize: "xsmall" }, { size: "+1" }],
    [{ defaultSizeToMaxWhenMaxSpecified: true }, { maxLength: 25 }],
    [{ defaultSizeToMaxWhenMaxSpecified: true }, { maxLength: 25, size: "=" }],
    [{ defaultSizeToMaxWhenMaxSpecified: true }, {}],
  ])("%j and %j", (globals, constraints) => {
    for (const fc of [ours, real]) fc.configureGlobal(globals);
    expectSameRanges((fc) => fc.array(fc.nat(), constraints), [length]);
  });
});

test.each([
  ["anything", (fc) => fc.anything()],
  ["a tree", (fc) => tree(fc, {})],
  ["a shallow tree", (fc) => tree(fc, { depthSize: "xsmall" })],
  ["a deep tree", (fc) => tree(fc, { depthSize: "large" })],
])("%s gets about as deep as in fast-check", (_, build) => {
  const [deepest, theirs] = [ours, real].map(
    (fc) => rangeOf(fc.sample(build(fc), { seed: 1, numRuns: 600 }), depth)[1],
  );
  expect(deepest / theirs).toBeGreaterThan(0.6);
  expect(deepest / theirs).toBeLessThan(1.7);
});

test("all of fast-check's exports are there, but for two about its own build", () => {
  expect(
    Object.keys(real)
      .filter((name) => !(name in ours))
      .sort(),
  ).toEqual(["__commitHash", "__type"]);
  expect(Object.keys(ours).filter((name) => !(name in real))).toEqual([]);
});

test("stringify writes what fast-check does", async () => {
  class Point {
    x = 1;
  }
  const cyclic = { list: [] };
  cyclic.list.push(cyclic);
  const values = [
    ...real.sample(real.anything({ ...ALL_KINDS, stringUnit: "binary" }), { seed: 1, numRuns: 300 }),
    ...[
      new Point(),
      cyclic,
      /a/g,
      new Error("x"),
      Buffer.from("a"),
      (a) => a,
      Promise.resolve(),
      new WeakMap(),
      new Array(99),
    ],
    ...[Symbol("a"), Symbol.for("b"), Symbol.iterator, { [SYMBOL]: 1, ["__proto__"]: 2 }],
    ...[{ toString: () => "text" }, { [ours.toStringMethod]: () => "custom" }],
  ];
  expect(values.map(ours.stringify)).toEqual(values.map((value) => real.stringify(value)));
  const rejected = Promise.reject(2);
  rejected.catch(() => {});
  const waiting = [
    Promise.resolve([rejected]),
    new Promise(() => {}),
    { [ours.asyncToStringMethod]: async () => "late" },
  ];
  expect(await ours.asyncStringify(waiting)).toBe(await real.asyncStringify(waiting));
});

test.each([
  (s) => [
    ...s
      .map((n) => n * 2)
      .filter((n) => n % 3 > 0)
      .drop(1)
      .take(3),
  ],
  (s) => [
    ...s
      .dropWhile((n) => n < 3)
      .takeWhile((n) => n < 6)
      .flatMap((n) => [n, -n].values()),
  ],
  (s) => [[...s.take(2)], s.next()],
  (s) => [s.has((n) => n > 2), s.every((n) => n > 0), s.has(Boolean)],
  (s) => [s.join([0].values()).getNthOrLast(99), s.getNthOrLast(0)],
])("a Stream acts as fast-check's: %s", (use) => {
  expect(use(ours.Stream.of(1, 2, 3, 4, 5, 6, 7))).toEqual(use(real.Stream.of(1, 2, 3, 4, 5, 6, 7)));
});
