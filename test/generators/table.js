import { isIPv4, isIPv6 } from "node:net";
import { isDeepStrictEqual } from "node:util";
import { gen } from "proptest";

const between = (min, max) => (value) => value >= min && value <= max;
const integer = (min, max) => (n) => Number.isInteger(n) && !Object.is(n, -0) && between(min, max)(n);
const big = (min, max) => (n) => typeof n === "bigint" && between(min, max)(n);
const among =
  (...values) =>
  (value) =>
    values.some((each) => isDeepStrictEqual(each, value));
const matches = (pattern) => (text) => typeof text === "string" && pattern.test(text);
const allDiffer = (items) => new Set(items).size === items.length;
const list =
  (isItem, min = 0, max = Infinity) =>
  (items) =>
    Array.isArray(items) && between(min, max)(items.length) && items.every(isItem);
const depthOf = (value) => {
  const isPlain = value?.constructor === Object || Object.getPrototypeOf(value ?? 0) === Object.prototype;
  const parts =
    value instanceof Map
      ? [...value].flat()
      : value instanceof Set || Array.isArray(value)
        ? [...value]
        : isPlain && Object.values(value);
  return parts ? 1 + Math.max(0, ...parts.map(depthOf)) : 0;
};

const digit = gen.int(0, 9);
const isDigit = integer(0, 9);
const isBool = among(false, true);
const isPlainOrBare = (object) =>
  [Object.prototype, null].includes(Object.getPrototypeOf(object)) && Object.values(object).every(isDigit);
const isTree = (tree) => isDigit(tree) || list(isTree)(tree);
const user = gen.record({ id: digit, admin: gen.bool() });
const leafLast = gen.oneOf(
  gen.tuple(
    gen.lazy(() => leafLast),
    gen.lazy(() => leafLast),
  ),
  digit,
);
const leafFirst = gen.oneOf(digit, gen.array(gen.lazy(() => leafFirst)));
const pool = gen.unique(digit);
const day = (n) => new Date(Date.UTC(2024, 0, n));

/**
 * For each export of `gen`, its rows: [generator, whether a value is valid, the simplest value, options].
 * The first row's simplest value is the one in docs/generators.md. Options: `view` turns a value into data that can
 * be compared, and `values` is how many the whole domain has.
 */
export const GENERATORS = {
  bool: [[gen.bool(), isBool, false, { values: 2 }]],
  int: [
    [gen.int(), integer(-(2 ** 31), 2 ** 31 - 1), 0],
    [gen.int(-9, -3), integer(-9, -3), -3, { values: 7 }],
    [gen.int({ min: 2 ** 40 }), integer(2 ** 40, 2 ** 53 - 1), 2 ** 40],
    [gen.int({ min: -5, max: 500, distribution: "uniform" }), integer(-5, 500), 0, { values: 506 }],
    [gen.int({ min: -50, max: 50, distribution: "pareto" }), integer(-50, 50), 0, { values: 101 }],
  ],
  nat: [
    [gen.nat(), integer(0, 2 ** 31 - 1), 0],
    [gen.nat({ max: 2 ** 50 }), integer(0, 2 ** 50), 0],
  ],
  int8: [[gen.int8(), integer(-128, 127), 0, { values: 256 }]],
  uint8: [
    [gen.uint8(), integer(0, 255), 0, { values: 256 }],
    [gen.uint8({ min: 250 }), integer(250, 255), 250, { values: 6 }],
  ],
  int16: [[gen.int16(), integer(-32768, 32767), 0]],
  uint16: [[gen.uint16(), integer(0, 65535), 0]],
  int32: [[gen.int32(), integer(-(2 ** 31), 2 ** 31 - 1), 0]],
  uint32: [[gen.uint32(), integer(0, 2 ** 32 - 1), 0]],
  int64: [[gen.int64(), big(-(2n ** 63n), 2n ** 63n - 1n), 0n]],
  uint64: [[gen.uint64(), big(0n, 2n ** 64n - 1n), 0n]],
  bigint: [
    [gen.bigint(), big(-(2n ** 255n), 2n ** 255n - 1n), 0n],
    [gen.bigint(2n ** 70n, 2n ** 70n + 9n), big(2n ** 70n, 2n ** 70n + 9n), 2n ** 70n, { values: 10 }],
  ],
  float: [
    [gen.float(), (x) => typeof x === "number", 0],
    [gen.float({ nan: false, infinite: false }), Number.isFinite, 0],
    [gen.float({ min: 0.1, max: 0.7, bits: 32 }), (x) => between(0.1, 0.7)(x) && Math.fround(x) === x, 0.5],
    [gen.float({ min: 0, max: 3 * Number.MIN_VALUE }), (x) => 1 / x > 0 && x <= 3 * Number.MIN_VALUE, 0, { values: 4 }],
    [gen.float({ min: -0, max: 1, excludeMin: true, excludeMax: true }), (x) => x > 0 && x < 1, 0.1],
    [
      gen.float({ min: 1, max: 1 + 2 ** -21, bits: 32, excludeMin: true, excludeMax: true }),
      (x) => x > 1 && x < 1 + 2 ** -21 && Math.fround(x) === x,
      1 + 2 ** -22,
      { values: 3 },
    ],
    [gen.float({ excludeMin: true, excludeMax: true, nan: false }), Number.isFinite, 0],
  ],
  complex: [
    [gen.complex({ min: -1, max: 1 }), ({ re, im }) => [re, im].every(between(-1, 1)), { re: 0, im: 0 }],
    [
      gen.complex({ min: 1, max: 2, im: { max: 9 }, re: { min: -3 } }),
      ({ re, im }) => between(-3, 2)(re) && between(1, 9)(im),
      { re: 0, im: 1 },
    ],
  ],

  char: [
    [gen.char(), matches(/^\P{Cs}$/u), "a"],
    [gen.char("x", "z"), matches(/^[x-z]$/), "x", { values: 3 }],
  ],
  alphaNumeric: [[gen.alphaNumeric(), matches(/^[a-z\d]$/i), "a", { values: 62 }]],
  ascii: [[gen.ascii(), matches(/^\p{ASCII}$/u), "a", { values: 128 }]],
  string: [
    [gen.string(), matches(/^\P{Cs}*$/u), ""],
    [gen.string({ min: 2, maxBytes: 7 }), (s) => s.length >= 2 && Buffer.byteLength(s) <= 7, "aa"],
    [
      gen.string({ min: 3, max: 3, maxBytes: 6 }),
      (s) => s.length === 3 && s.isWellFormed() && Buffer.byteLength(s) <= 6,
      "aaa",
    ],
    [gen.string({ max: 3, chars: "ab" }), matches(/^[ab]{0,3}$/), "", { values: 15 }],
    [gen.string({ min: 2, max: 3, chars: "a😀" }), among("aa", "aaa", "a😀", "😀a"), "aa", { values: 4 }],
  ],
  stringMatching: [
    [gen.stringMatching(/^[a-c]+-\d$/), matches(/^[a-c]+-\d$/), "a-0"],
    [gen.stringMatching(/\bid\b/), matches(/\bid\b/), "id"],
    [gen.stringMatching(/^(?=.*\d)\w+$/, { max: 9 }), matches(/^(?=.*\d)\w{1,9}$/), "0"],
    [gen.stringMatching(/^([ab])\1?$/i), matches(/^([ab])\1?$/i), "a", { values: 12 }],
    [gen.stringMatching(/^(?:ab|c)+$/, { min: 2, max: 3 }), matches(/^(?:ab|cc|abc|cab|ccc)$/), "ab", { values: 5 }],
  ],
  grammar: [
    [gen.grammar('list = "[" (list | [0-9])* "]"'), matches(/^\[[[\]\d]*\]$/), "[]"],
    [gen.grammar('s = s "+" s | "(" s ")" | "x"'), matches(/^[()+x]+$/), "x"],
    [gen.grammar('s = "a"? t{1,2}  t = "b" | [cd]'), matches(/^a?[bcd]{1,2}$/), "b", { values: 24 }],
  ],
  bytes: [[gen.bytes({ max: 20 }), (bytes) => bytes instanceof Uint8Array && bytes.length <= 20, new Uint8Array()]],
  bytesMatching: [
    [gen.bytesMatching(/^a+$/), (bytes) => /^a+$/.test(String.fromCharCode(...bytes)), Uint8Array.of(97)],
  ],
  uuid: [[gen.uuid(), matches(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/), "00000000-0000-4000-8000-000000000000"]],
  email: [[gen.email(), matches(/^[^@\s]+@[^@\s]+\.[^@\s]+$/), "a@a.aa"]],
  url: [[gen.url(), (text) => URL.canParse(text), "http://a.aa"]],
  ipv4: [[gen.ipv4(), isIPv4, "0.0.0.0"]],
  ipv6: [[gen.ipv6(), isIPv6, "::"]],

  date: [
    [gen.date(), (date) => date instanceof Date && !Number.isNaN(+date), new Date(0)],
    [gen.date({ min: day(1), max: day(9) }), between(day(1), day(9)), day(1)],
    [
      gen.date({ min: new Date(-3), max: new Date(-1), invalid: true }),
      (date) => [-3, -2, -1, Number.NaN].includes(date.getTime()),
      new Date(-1),
      { values: 4 },
    ],
  ],
  sequence: [
    [gen.sequence({ from: 1, to: 9, step: 4 }), among(1, 5, 9), 1, { values: 3 }],
    [gen.sequence({ from: day(3), to: day(1) }), among(day(1), day(2), day(3)), day(3), { values: 3 }],
    [
      gen.array(gen.sequence({ from: 0, to: 9 }), { min: 3 }),
      (xs) => xs.every((x, i) => x === (xs[0] + i) % 10),
      [0, 1, 2],
    ],
  ],

  array: [
    [gen.array(digit), list(isDigit), []],
    [gen.array(gen.bool(), { min: 1, max: 3 }), list(isBool, 1, 3), [false], { values: 14 }],
    [
      gen.array(user, { min: 2, distinctBy: ({ id }) => id }),
      (users) => users.length >= 2 && allDiffer(users.map(({ id }) => id)),
      [0, 1].map((id) => ({ id, admin: false })),
    ],
  ],
  set: [
    [gen.set(gen.string()), (set) => set instanceof Set && [...set].every(matches(/^/)), new Set()],
    [gen.set(gen.int(1, 3)), (set) => list(integer(1, 3))([...set]), new Set(), { values: 16 }],
    [gen.set(gen.int(), { min: 3, max: 5 }), (set) => between(3, 5)(set.size), new Set([0, 1, -1])],
    [gen.set(gen.int(1, 6), { min: 6 }), (set) => set.size === 6, new Set([1, 2, 3, 4, 5, 6]), { values: 720 }],
  ],
  map: [
    [gen.map(digit, gen.bool()), (map) => [...map].every(([key, value]) => isDigit(key) && isBool(value)), new Map()],
    [gen.map(gen.bool(), digit, { min: 1, max: 1 }), (map) => map.size === 1, new Map([[false, 0]]), { values: 20 }],
  ],
  mapBy: [
    [
      gen.mapBy(user, ({ id }) => id, { max: 4 }),
      (map) => map.size <= 4 && [...map].every(([key, { id }]) => key === id),
      new Map(),
    ],
  ],
  dictionary: [
    [gen.dictionary(gen.string(), digit), (object) => Object.values(object).every(isDigit), {}],
    [
      gen.dictionary(gen.pick([1, "1", "b"]), digit, { min: 2 }),
      (object) => Object.keys(object).length === 2,
      { 1: 0, b: 0 },
    ],
    [gen.dictionary(gen.constant("a"), digit, { nullPrototype: true }), isPlainOrBare, {}, { values: 22 }],
  ],
  tuple: [
    [
      gen.tuple(digit, gen.bool()),
      ([n, flag, ...rest]) => isDigit(n) && isBool(flag) && !rest.length,
      [0, false],
      { values: 20 },
    ],
  ],
  record: [
    [user, ({ id, admin }) => isDigit(id) && isBool(admin), { id: 0, admin: false }, { values: 20 }],
    [
      gen.record({ a: digit, b: gen.bool() }, { optional: ["a"] }),
      (r) => (!("a" in r) || isDigit(r.a)) && isBool(r.b),
      { b: false },
      { values: 22 },
    ],
    [gen.record({ a: digit }, { nullPrototype: true }), isPlainOrBare, { a: 0 }, { values: 20 }],
  ],
  sparseArray: [
    [gen.sparseArray(digit), list(isDigit, 0, 1000), []],
    [
      gen.sparseArray(gen.constant(7), { min: 1, max: 2, maxLength: 3 }),
      (items) => items.length <= 3 && list(among(7), 1, 2)(Object.values(items)),
      [7],
      { values: 10 },
    ],
  ],
  typedArray: [
    [gen.typedArray(Int16Array), (array) => array instanceof Int16Array, new Int16Array()],
    [gen.typedArray(BigUint64Array, { min: 2, max: 3 }), (array) => between(2, 3)(array.length), new BigUint64Array(2)],
    [
      gen.typedArray(Float32Array, { min: 1 }),
      (array) => array instanceof Float32Array && array.length > 0,
      new Float32Array(1),
    ],
  ],
  permutation: [
    [gen.permutation([3, 1, 2]), (items) => items.toSorted().join() === "1,2,3", [3, 1, 2], { values: 6 }],
    [gen.permutation([]), list(isDigit, 0, 0), [], { values: 1 }],
  ],
  subset: [
    [gen.subset("abcde"), (items) => /^a?b?c?d?e?$/.test(items.join("")), [], { values: 32 }],
    [
      gen.subset("abcde", { min: 2, max: 3 }),
      (items) => /^(?=.{2,3}$)a?b?c?d?e?$/.test(items.join("")),
      ["a", "b"],
      { values: 20 },
    ],
  ],
  iterable: [[gen.iterable(digit, { max: 2 }), list(isDigit, 0, 2), [], { view: (items) => [...items], values: 111 }]],
  asyncIterable: [
    [
      gen.asyncIterable(digit, { max: 5 }),
      list(isDigit, 0, 5),
      [],
      {
        async view(items) {
          const all = [];
          for await (const item of items) all.push(item);
          return all;
        },
      },
    ],
  ],

  constant: [[gen.constant(7), among(7), 7, { values: 1 }]],
  pick: [[gen.pick(["b", "a"]), among("a", "b"), "b", { values: 2 }]],
  enum: [[gen.enum({ Red: 4, 4: "Red", Blue: "blue" }), among(4, "blue"), 4, { values: 2 }]],
  oneOf: [[gen.oneOf(digit, gen.bool()), (value) => isDigit(value) || isBool(value), 0, { values: 12 }]],
  weighted: [
    [
      gen.weighted([1, digit], [0, gen.string()], [5, gen.bool()]),
      (value) => isDigit(value) || isBool(value),
      0,
      { values: 12 },
    ],
  ],
  option: [[gen.option(digit), (value) => value === undefined || isDigit(value), undefined, { values: 11 }]],
  nullable: [[gen.nullable(digit), (value) => value === null || isDigit(value), null, { values: 11 }]],

  custom: [
    [
      gen.custom((draw) => {
        const low = draw(digit);
        return [low, draw(gen.int(low, 9))];
      }),
      ([low, high]) => isDigit(low) && integer(low, 9)(high),
      [0, 0],
      { values: 55 },
    ],
  ],
  combine: [[gen.combine(digit, digit, (tens, ones) => 10 * tens + ones), integer(0, 99), 0, { values: 100 }]],
  lazy: [
    [gen.lazy(() => digit), isDigit, 0, { values: 10 }],
    [leafFirst, isTree, 0],
    [leafLast, isTree, 0],
  ],
  recursive: [
    [gen.recursive(digit, (self) => gen.array(self)), isTree, 0],
    [
      gen.recursive(gen.bool(), (self) => gen.tuple(self, self), { maxDepth: 2 }),
      (tree) => depthOf(tree) <= 2,
      false,
      { values: 38 },
    ],
  ],
  unique: [
    [gen.unique(digit), isDigit, 0, { values: 10 }],
    [
      gen.tuple(pool, gen.array(pool, { min: 2, max: 2 })),
      (ids) => allDiffer(ids.flat()),
      [0, [1, 2]],
      { values: 720 },
    ],
  ],
  reference: [
    [
      gen.tuple(gen.array(pool, { max: 2 }), gen.array(gen.reference(pool), { max: 1 })),
      ([ids, references]) => references.every((id) => ids.includes(id)),
      [[], []],
      { values: 291 },
    ],
  ],
  func: [
    [
      gen.func(digit).map((f) => [f("a"), f("b"), f("a")]),
      (results) => list(isDigit)(results) && results[0] === results[2],
      [0, 0, 0],
      { values: 100 },
    ],
  ],
  json: [
    [gen.json(), (value) => isDeepStrictEqual(JSON.parse(JSON.stringify(value)), value), null],
    [gen.json({ maxDepth: 2 }), (value) => depthOf(value) <= 2, null],
  ],
  anything: [
    [gen.anything(), (value) => isDeepStrictEqual(structuredClone(value), value), undefined],
    [gen.anything({ maxDepth: 1 }), (value) => depthOf(value) <= 1, undefined],
  ],

  fromSchema: [
    [
      gen.fromSchema({ type: "array", items: { type: "integer", minimum: 0, maximum: 9 }, maxItems: 2 }),
      list(isDigit, 0, 2),
      [],
      { values: 111 },
    ],
  ],
};

/** The same, for the methods that give a generator. */
export const METHODS = {
  map: [[digit.map((n) => 2 * n + 1), (n) => n % 2 === 1, 1, { values: 10 }]],
  filter: [[digit.filter((n) => n % 3 === 2), among(2, 5, 8), 2, { values: 3 }]],
  flatMap: [
    [
      gen.int(1, 3).flatMap((n) => gen.array(gen.constant(n), { min: n, max: n })),
      (xs) => xs[0] === xs.length,
      [1],
      { values: 3 },
    ],
  ],
  withEdgeCases: [[digit.withEdgeCases(-1, 0.5), (n) => isDigit(n) || among(-1, 0.5)(n), 0, { values: 12 }]],
  show: [[digit.show((n) => `#${n}`), isDigit, 0, { values: 10 }]],
  hidden: [[digit.hidden(), isDigit, 0, { values: 10 }]],
};
