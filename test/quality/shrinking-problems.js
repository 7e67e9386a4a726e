// Failures whose simplest form is known. Each is [generators, body, minimum]; the minimum is the
// expected inputs, or a test of them where the shrinker may end at one of several that are as small.
import { gen } from "proptest";

const { array, bigint, bool, constant, date, float, int, oneOf, pick, record, string, tuple } = gen;
const sum = (xs) => xs.reduce((a, b) => a + b, 0);
const nat = (max = 2 ** 31 - 1) => int(0, max);
const isSorted = (xs) => xs.every((x, i) => i === 0 || xs[i - 1] <= x);
const isPrime = (n) => n > 1 && !Array.from({ length: Math.sqrt(n) - 1 }, (_, i) => i + 2).some((d) => n % d === 0);
const exactly = (length, element) => array(element, { min: length, max: length });
const over = (letters) => string({ chars: gen.char(letters) });
const utc = (text) => new Date(`${text}Z`);
const modern = date({ min: utc("2000-01-01T00:00"), max: utc("2100-01-01T00:00") });

const numbers = {
  threshold: [[int()], (n) => n < 123_456, [123_456]],
  "negative threshold": [[int()], (n) => n > -77, [-77]],
  "either side": [[int()], (n) => n < 5000 && n > -300, [-300]],
  window: [[nat(1000)], (n) => n < 400 || n > 450, [400]],
  "range below zero": [[int(-5000, -100)], (n) => n > -1234, [-1234]],
  remainder: [[nat()], (n) => n < 100 || n % 7 !== 3, [101]],
  "large modulus": [[nat()], (n) => n < 1000 || n % 97 !== 13, [1080]],
  "last digits": [[nat()], (n) => n < 5000 || n % 100 !== 42, [5042]],
  "modular filter": [[int().filter((n) => n % 13 === 5)], (n) => n < 1000, [1006]],
  "prime filter": [[nat(100_000).filter(isPrime)], (n) => n < 5000, [5003]],
  "modular assumption": [[nat()], (n, t) => t.assume(n % 10 === 3) ?? n < 500, [503]],
  "assumed bound": [[int(), int()], (a, b, t) => t.assume(a > 100 && b > a) ?? false, [101, 102]],
  "bit mask": [[nat()], (n) => (n & 0x1410) !== 0x1410, [0x1410]],
  "bit count": [[nat()], (n) => n.toString(2).replaceAll("0", "").length < 9, [511]],
  "digit sum": [[nat()], (n) => sum([...String(n)].map(Number)) < 30, [3999]],
  "holds a digit": [[nat()], (n) => n < 100 || !String(n).includes("7"), (n) => n === 107 || n === 170],
  "scaled by map": [[nat(1e6).map((n) => n * 3 + 1)], (n) => n < 1000, [1000]],
  sum: [[nat(1000), nat(1000)], (a, b) => a + b < 1500, [500, 1000]],
  "sum of three": [[nat(100), nat(100), nat(100)], (a, b, c) => a + b + c !== 150, [0, 50, 100]],
  "weighted sum": [[nat(1000), nat(1000)], (a, b) => 3 * a + b < 2000, [334, 998]],
  product: [[nat(1000), nat(1000)], (a, b) => a * b < 5000, [5, 1000]],
  "exact product": [[nat(50), nat(50)], (a, b) => a * b !== 360, [8, 45]],
  overflow: [[int(), int()], (a, b) => ((a + b) | 0) === a + b, [1, 2 ** 31 - 1]],
  "far apart": [[int(), int()], (a, b) => Math.abs(a - b) < 1000, [0, 1000]],
  opposite: [[int(), int()], (a, b) => a < 50 || a + b !== 0, [50, -50]],
  double: [[nat(200), nat(200)], (a, b) => b < 7 || a !== 2 * b, [14, 7]],
  divides: [[int(2, 1000), int(2, 1000)], (a, b) => a <= b || a % b !== 0, [4, 2]],
  "common factor": [[int(1, 1e4), int(1, 1e4)], (a, b) => a === b || a % 6 !== 0 || b % 6 !== 0, [6, 12]],
  chain: [[int(), int(), int()], (a, b, c) => !(a > 20 && b > a && c > b), [21, 22, 23]],
  triangle: [[nat(99), nat(99), nat(99)], (a, b, c) => !(a > 9 && a + b > c && c > a && c > b), [10, 2, 11]],
};

const floats = {
  "float threshold": [[float()], (x) => !(x > 100.5), [101]],
  "float below": [[float()], (x) => !(x < -2.5), [-3]],
  "unit interval": [[float({ min: 0, max: 1 })], (x) => x < 0.25 || x === 1, [0.3]],
  "narrow window": [[float({ min: 1, max: 2 })], (x) => x < 1.41 || x > 1.49, [1.41]],
  fraction: [[float({ nan: false, infinite: false })], (x) => Number.isInteger(x), [0.1]],
  "large fraction": [[float({ min: 0, max: 1e6 })], (x) => x < 100 || Number.isInteger(x), [100.1]],
  "not a number": [[float()], (x) => !Number.isNaN(x), [Number.NaN]],
  "not finite": [[float()], (x) => Number.isFinite(x), [Number.POSITIVE_INFINITY]],
  "negative zero": [[float()], (x) => !Object.is(x, -0), [-0]],
  absorbs: [[float({ nan: false })], (x) => x + 1 !== x, [1e16]],
  huge: [[float()], (x) => !(x > 1e100), [2e100]],
  tiny: [[float({ min: 0, max: 1 })], (x) => x === 0 || x > 1e-5, [1e-5]],
  "single precision": [[float({ min: 0, max: 10, bits: 32 })], (x) => Number.isInteger(x), [0.5]],
  "float sum": [[float({ min: 0, max: 100 }), float({ min: 0, max: 100 })], (a, b) => a + b < 150, [50, 100]],
  "ordered fractions": [
    [exactly(2, float({ min: 0, max: 1 }))],
    ([a, b]) => !(0 < a && a < b && b < 1),
    ([a, b]) => (a === 0.1 && b === 0.2) || (a === 0.01 && b === 0.1),
  ],
  "fewer digits": [[float({ nan: false, infinite: false })], (x) => x < 2.55 || Number.isInteger(x), [2.6]],
  "rounding error": [[float({ min: 1, max: 1000 })], (x) => (1 / x) * x === 1, (x) => String(x).length <= 3],
  "close floats": [
    [float({ min: 0, max: 100 }), float({ min: 0, max: 100 })],
    (a, b) => a < 10 || a === b || Math.abs(a - b) > 0.5,
    [10, 9.5],
  ],
  "float list": [[array(float({ min: 0, max: 10 }))], (xs) => sum(xs) < 25, [[5, 10, 10]]],
};

const wide = {
  "bigint threshold": [[bigint()], (n) => n < 10n ** 30n, [10n ** 30n]],
  "bigint borrow": [[bigint()], (n) => n < 2n ** 96n - 5n, [2n ** 96n - 5n]],
  "bigint below": [[bigint()], (n) => n > -(2n ** 64n), [-(2n ** 64n)]],
  "bigint magnitude": [[bigint()], (n) => n * n < 10n ** 40n, [10n ** 20n]],
  "bigint remainder": [[bigint(0n, 2n ** 128n)], (n) => n < 2n ** 70n || n % 5n !== 0n, [2n ** 70n + 1n]],
  "bigint sum": [[bigint(0n, 2n ** 64n), bigint(0n, 2n ** 64n)], (a, b) => a + b <= 2n ** 64n, [1n, 2n ** 64n]],
  "bigint on either side": [[bigint()], (n) => n < 10n ** 25n && n > -7n, [-7n]],
  "leap day before 1970": [
    [date()],
    (d) => d.getUTCMonth() !== 1 || d.getUTCDate() !== 29,
    [utc("1968-02-29T23:59:59.999")],
  ],
  "late enough": [[modern], (d) => d.getUTCFullYear() < 2050 || d.getUTCDate() !== 13, [utc("2050-01-13T00:00")]],
  "loses precision": [[bigint()], (n) => BigInt(Number(n)) === n, [2n ** 53n + 1n]],
  "date threshold": [[date()], (d) => d < utc("2038-01-19T03:14:08"), [utc("2038-01-19T03:14:08")]],
  month: [[modern], (d) => d.getUTCMonth() !== 11, [utc("2000-12-01T00:00")]],
  "day of the month": [[date()], (d) => d.getTime() < 0 || d.getUTCDate() !== 31, [utc("1970-01-31T00:00")]],
  "leap day": [[modern], (d) => d.getUTCMonth() !== 1 || d.getUTCDate() !== 29, [utc("2000-02-29T00:00")]],
  "weekday and hour": [[modern], (d) => d.getUTCDay() !== 3 || d.getUTCHours() < 18, [utc("2000-01-05T18:00")]],
  "dates apart": [[modern, modern], (a, b) => b - a < 864e5, [utc("2000-01-01T00:00"), utc("2000-01-02T00:00")]],
};

const text = {
  length: [[string()], (s) => [...s].length < 5, ["aaaaa"]],
  capital: [[string()], (s) => !/[A-Z]/.test(s), ["A"]],
  "digit then letter": [[string()], (s) => !/\d.*[a-z]/s.test(s), ["0a"]],
  whitespace: [[string()], (s) => s.trim() === s, [" "]],
  "markup character": [[string()], (s) => !/[<>&]/.test(s), ["&"]],
  "beyond ASCII": [[string()], (s) => [...s].every((c) => c < "\x80"), ["\x80"]],
  escaped: [[string()], (s) => JSON.stringify(s) === `"${s}"`, ['"']],
  "grows in capitals": [[string()], (s) => s.toUpperCase().length === s.length, ["ß"]],
  astral: [[string()], (s) => s.length === [...s].length, ["\u{10000}"]],
  substring: [[over("abcd")], (s) => !s.includes("cab"), ["cab"]],
  "repeated character": [[string()], (s) => new Set(s).size === [...s].length, ["aa"]],
  palindrome: [[string()], (s) => [...s].reverse().join("") === s, ["ab"]],
  "one holds the other": [
    [over("abc"), over("abc")],
    (a, b) => b.length < 2 || a === b || !a.includes(b),
    ["aaa", "aa"],
  ],
  "equal strings": [[over("xyz"), over("xyz")], (a, b) => a.length < 2 || a !== b, ["xx", "xx"]],
  "join and split": [[array(over("a,b"), { min: 1 })], (xs) => xs.join().split(",").length === xs.length, [[","]]],
  "case folding": [
    [over("abcABC"), over("abcABC")],
    (a, b) => a === b || a.toLowerCase() !== b.toLowerCase(),
    ["a", "A"],
  ],
  brackets: [[over("()")], (s) => !/^\(.*\(\).*\)$/.test(s) || s.split("(").length !== s.split(")").length, ["(())"]],
  "regex string": [[gen.stringMatching(/^[a-z]{2,8}@[a-z]+\.(com|org)$/)], (s) => !/[x-z].*org$/.test(s), ["aa@x.org"]],
  "regex number": [[gen.stringMatching(/^-?[1-9]\d{0,5}(\.\d+)?$/)], (s) => Number(s) < 250, ["250"]],
};

const collections = {
  unsorted: [[array(int())], isSorted, [[0, -1]]],
  "default sort": [[array(nat())], (xs) => isSorted(xs.toSorted()), [[2, 10]]],
  "list sum": [[array(nat(100))], (xs) => sum(xs) < 250, [[50, 100, 100]]],
  "positive list sum": [[array(int(1, 1000))], (xs) => sum(xs) < 1800, [[800, 1000]]],
  "list product": [[array(int(2, 20))], (xs) => xs.reduce((a, b) => a * b, 1) < 1000, [[3, 17, 20]]],
  "exact sum": [[array(nat(20))], (xs) => sum(xs) !== 33, [[13, 20]]],
  average: [[array(nat(100), { min: 3 })], (xs) => sum(xs) / xs.length < 60, [[0, 80, 100]]],
  "three alike": [
    [array(nat(50))],
    (xs) => !xs.some((x) => x > 5 && xs.filter((y) => y === x).length > 2),
    [[6, 6, 6]],
  ],
  "rising run": [
    [array(nat())],
    (xs) => !xs.some((x, i) => x < xs[i + 1] && xs[i + 1] < xs[i + 2] && xs[i + 2] < xs[i + 3]),
    [[0, 1, 2, 3]],
  ],
  inversions: [
    [array(nat())],
    (xs) => sum(xs.map((x, i) => xs.slice(i).filter((y) => y < x).length)) < 6,
    [[3, 2, 1, 0]],
  ],
  cart: [
    [array(tuple(int(1, 500), int(1, 10)))],
    (lines) => sum(lines.map(([price, n]) => price * n)) < 7000,
    [
      [
        [200, 10],
        [500, 10],
      ],
    ],
  ],
  "fixed place": [[array(nat())], (xs) => !(xs[6] > 10), [[0, 0, 0, 0, 0, 0, 11]]],
  "even length": [[array(nat())], (xs) => xs.length % 2 === 1 || !xs.some((x) => x > 9), [[0, 10]]],
  "sorted input": [
    [array(nat()).map((xs) => xs.toSorted((a, b) => a - b))],
    (xs) => !(xs[2] - xs[1] > 50),
    [[0, 0, 51]],
  ],
  "sorted by filter": [[array(nat(99), { max: 5 }).filter(isSorted)], (xs) => new Set(xs).size < 3, [[0, 1, 2]]],
  "equal lengths": [
    [array(nat()), array(nat())],
    (a, b) => a.length !== b.length || !a.some((x, i) => x > b[i]),
    [[1], [0]],
  ],
  "shared element": [[array(nat(99)), array(nat(99))], (a, b) => !a.some((x) => x > 9 && b.includes(x)), [[10], [10]]],
  "total length": [[array(bool()), array(bool())], (a, b) => a.length + b.length < 3, [[], [false, false, false]]],
  set: [[gen.set(int())], (s) => s.size < 4, [new Set([0, 1, -1, 2])]],
  "set sum": [[gen.set(nat(20))], (s) => sum([...s]) < 50, (s) => [...s].join() === "11,19,20"],
  "set of strings": [[gen.set(string())], (s) => s.size < 3, [new Set(["", "a", "b"])]],
  "distinct records": [
    [array(record({ id: nat(), age: nat(99) }), { distinctBy: (u) => u.id })],
    (us) => us.filter((u) => u.age > 17).length < 2,
    [
      [
        { id: 0, age: 18 },
        { id: 1, age: 18 },
      ],
    ],
  ],
  "map values": [
    [gen.map(nat(), nat(9))],
    (m) => new Set(m.values()).size === m.size,
    [
      new Map([
        [0, 0],
        [1, 0],
      ]),
    ],
  ],
  dictionary: [[gen.dictionary(string(), int())], (d) => !Object.entries(d).some(([k, v]) => k && v > 9), [{ a: 10 }]],
  permutation: [[gen.permutation([0, 1, 2, 3, 4, 5])], (p) => p.indexOf(2) < p.indexOf(4), [[0, 1, 3, 4, 2, 5]]],
  subset: [[gen.subset([1, 2, 3, 4, 5, 6, 7, 8])], (xs) => sum(xs) < 15, [[7, 8]]],
  intervals: [
    [array(tuple(nat(), int(1, 1e9)))],
    (xs) => !xs.some(([a, n], i) => xs.some(([b], j) => i !== j && a < b && b < a + n)),
    [
      [
        [0, 2],
        [1, 1],
      ],
    ],
  ],
};

const matrix = tuple(int(1, 8), int(1, 8)).flatMap(([rows, columns]) => exactly(rows, exactly(columns, nat(99))));
const square = int(1, 6).flatMap((n) => exactly(n, exactly(n, nat(9))));
const graph = int(1, 10).flatMap((n) => tuple(constant(n), array(tuple(nat(n - 1), nat(n - 1)))));
const hasTriangle = (edges) =>
  edges.some(
    ([a, b]) =>
      a !== b && edges.some(([c, d]) => c === b && d !== a && d !== b && edges.some(([e, f]) => e === d && f === a)),
  );
const user = record(
  { name: string(), age: nat(120), email: string(), admin: bool() },
  { optional: ["age", "email", "admin"] },
);
const shape = oneOf(
  record({ kind: constant("circle"), r: nat(99) }),
  record({ kind: constant("box"), w: nat(99), h: nat(99) }),
);

const dependent = {
  "matrix cell": [[matrix], (m) => m.flat().every((x) => x < 90), [[[90]]]],
  "matrix column": [[matrix], (m) => !m[0].some((_, j) => m.filter((row) => row[j] > 50).length > 1), [[[51], [51]]]],
  "square cell": [[square], (m) => m.flat().every((x) => x < 9), [[[9]]]],
  asymmetric: [
    [square],
    (m) => m.every((row, i) => row.every((x, j) => x === m[j][i])),
    [
      [
        [0, 0],
        [1, 0],
      ],
    ],
  ],
  "two lists, one length": [
    [nat(20).flatMap((n) => tuple(exactly(n, nat(99)), exactly(n, nat(99))))],
    ([a, b]) => !a.some((x, i) => x > 50 && b[i] > 70),
    [[[51], [71]]],
  ],
  "length as a least": [[nat(10).flatMap((min) => array(nat(99), { min }))], (xs) => xs.every((x) => x < 90), [[90]]],
  "bounds from bounds": [
    [nat(1000).flatMap((a) => tuple(constant(a), int(a, a + 100)))],
    ([a, b]) => a < 5 || b - a < 50,
    [[5, 55]],
  ],
  "drawn index": [
    [],
    (t) => {
      const xs = t.draw(array(nat(999), { min: 1 }));
      return xs[t.draw(nat(xs.length - 1))] < 900;
    },
    [[900], 0],
  ],
  "two drawn indices": [
    [array(nat(99), { min: 1 })],
    (xs, t) => {
      const [i, j] = [t.draw(nat(xs.length - 1)), t.draw(nat(xs.length - 1))];
      return i >= j || xs[i] <= xs[j] + 10;
    },
    [[11, 0], 0, 1],
  ],
  "drawn element": [[array(nat(999), { min: 1 })], (xs, t) => t.draw(pick(xs)) < 900, [[900], 900]],
  "counted draws": [
    [],
    (t) => {
      const pairs = Array.from({ length: t.draw(nat(20)) }, () => [t.draw(nat(99)), t.draw(bool())]);
      return !pairs.some(([n, flag]) => flag && n > 80);
    },
    [1, 81, true],
  ],
  "draws until told to stop": [
    [],
    (t) => {
      while (t.draw(nat(9)) > 0) if (t.draw(nat(99)) > 90) return false;
    },
    [1, 91],
  ],
  "custom generator": [
    [gen.custom((draw) => Array.from({ length: draw(int(1, 30)) }, () => draw(nat(99))))],
    (xs) => xs.filter((x) => x > 80).length < 2,
    [[81, 81]],
  ],
  "optional fields": [[user], (u) => !(u.admin && u.age < 18), [{ name: "", age: 0, admin: true }]],
  "earlier branch": [[oneOf(nat(), string(), array(nat()))], (v) => (v.length ?? v) < 3, [3]],
  "shorter branch": [[array(shape)], (all) => all.every((s) => (s.r ?? s.w) < 50), [[{ kind: "circle", r: 50 }]]],
  "constant branch": [[oneOf(int(), constant("x")), nat()], (_, n) => n < 5, [0, 5]],
  "self loop": [[graph], ([, edges]) => edges.every(([a, b]) => a !== b), [[1, [[0, 0]]]]],
  cycle: [
    [graph],
    ([, edges]) => !hasTriangle(edges),
    [
      [
        3,
        [
          [0, 1],
          [1, 2],
          [2, 0],
        ],
      ],
    ],
  ],
  "two steps": [
    [array(tuple(nat(20), nat(20)))],
    (es) => !es.some(([a, b]) => es.some(([c, d]) => b === c && new Set([a, b, d]).size === 3)),
    [
      [
        [0, 1],
        [1, 2],
      ],
    ],
  ],
};

const binary = (options) => gen.recursive(nat(), (self) => tuple(self, self), options);
const rose = gen.recursive(nat(), (self) => array(self));
const depthOf = (v) => (v && typeof v === "object" ? 1 + Math.max(0, ...Object.values(v).map(depthOf)) : 0);
const leavesOf = (v) => (v && typeof v === "object" ? Object.values(v).flatMap(leavesOf) : [v]);
const expression = gen.lazy(() =>
  oneOf(int(-9, 9), tuple(constant("-"), expression), tuple(pick(["+", "*"]), expression, expression)),
);
const evaluate = (e) =>
  !Array.isArray(e)
    ? e
    : e[0] === "-"
      ? -evaluate(e[1])
      : e[0] === "+"
        ? evaluate(e[1]) + evaluate(e[2])
        : evaluate(e[1]) * evaluate(e[2]);
const anyNode = (e, test) => Array.isArray(e) && (test(e) || e.some((part) => anyNode(part, test)));
const searchTree = gen.recursive(constant(null), (self) => record({ left: self, key: nat(99), right: self }));
const keysOf = (tree) => (tree ? [...keysOf(tree.left), tree.key, ...keysOf(tree.right)] : []);

const trees = {
  "large leaf": [[binary()], (tree) => leavesOf(tree).every((n) => n < 1000), [1000]],
  "leaf at the greatest depth": [
    [binary({ maxDepth: 3 })],
    (tree) => leavesOf(tree).filter((n) => n > 9).length < 2,
    [[10, 10]],
  ],
  depth: [[binary()], (tree) => depthOf(tree) < 3, [[0, [0, [0, 0]]]]],
  "leaf count": [[binary()], (tree) => leavesOf(tree).length < 4, [[0, [0, [0, 0]]]]],
  "leaf sum": [[binary()], (tree) => sum(leavesOf(tree)) < 500, [500]],
  "rose depth": [[rose], (tree) => depthOf(tree) < 3, [[[[]]]]],
  "rose leaves": [[rose], (tree) => leavesOf(tree).length < 4, [[0, 0, 0, 0]]],
  "JSON depth": [[gen.json()], (v) => depthOf(v) < 2, [[[]]]],
  "JSON string": [[gen.json()], (v) => !leavesOf(v).some((s) => typeof s === "string" && [...s].length > 1), ["aa"]],
  "JSON nested null": [[gen.json()], (v) => v === null || !leavesOf(v).includes(null), [[null]]],
  "double negation": [[expression], (e) => !anyNode(e, ([op, x]) => op === "-" && x[0] === "-"), [["-", ["-", 0]]]],
  "sum within a product": [
    [expression],
    (e) => !anyNode(e, ([op, a, b]) => op === "*" && (a[0] === "+" || b[0] === "+")),
    [["*", 0, ["+", 0, 0]]],
  ],
  "large value": [[expression], (e) => evaluate(e) < 30, [["*", 4, 8]]],
  "not a search tree": [[searchTree], (tree) => isSorted(keysOf(tree)), (tree) => keysOf(tree).join() === "1,0"],
  "distinct leaves": [[binary()], (tree) => new Set(leavesOf(tree)).size < 4, [[0, [1, [2, 3]]]]],
};

/** A body that runs a state machine, and the names and draws of its steps as the inputs to expect. */
const machine = (makeActions) => (t) => t.repeat(makeActions(t));

const sequences = {
  "counter reaches three": [
    [],
    machine(() => {
      let n = 0;
      return { down: () => void n--, up: () => ++n < 3 };
    }),
    ["up", "up", "up"],
  ],
  "stale cache": [
    [],
    machine((t) => {
      const [store, cache] = [new Map(), new Map()];
      return {
        put: () => void store.set(t.draw(nat(9)), t.draw(nat())),
        get() {
          const key = t.draw(nat(9));
          if (!cache.has(key) && store.has(key)) cache.set(key, store.get(key));
          return cache.get(key) === store.get(key);
        },
        clear() {
          store.clear();
          cache.clear();
        },
      };
    }),
    ["put", 0, 0, "get", 0, "put", 0, 1, "get", 0],
  ],
  "use after close": [
    [],
    machine((t) => {
      const files = [];
      const any = () => t.assume(files.length > 0) ?? files[t.draw(nat(files.length - 1))];
      return {
        open: () => void files.push({}),
        write: () => void Object.assign(any(), { dirty: true }),
        close() {
          const file = any();
          if (file.dirty) file.closed = true;
        },
        read: () => !any().closed,
      };
    }),
    ["open", "write", 0, "close", 0, "read", 0],
  ],
  overdraft: [
    [],
    machine((t) => {
      let balance = 0;
      return {
        deposit() {
          balance += t.draw(int(1, 100));
          return balance < 250;
        },
        withdraw() {
          balance -= t.draw(nat(balance));
        },
      };
    }),
    ["deposit", 50, "deposit", 100, "deposit", 100],
  ],
  "wrapped queue": [
    [],
    machine((t) => {
      const capacity = t.draw(int(2, 5));
      let [head, tail] = [0, 0];
      const sizeHolds = () => Math.abs((tail % (capacity + 1)) - (head % (capacity + 1))) === tail - head;
      return {
        put: () => t.assume(tail - head < capacity) ?? (++tail && sizeHolds()),
        take: () => t.assume(head < tail) ?? (++head && sizeHolds()),
      };
    }),
    [2, "put", "put", "take", "put"],
  ],
  "commands as data": [
    [array(oneOf(tuple(constant("push"), int()), tuple(constant("pop"))))],
    (commands) => {
      const stack = [];
      return commands.every(([name, n]) => (name === "push" ? stack.push(n) : stack.length < 3 || stack.pop() < 10));
    },
    [[["push", 0], ["push", 0], ["push", 10], ["pop"]]],
  ],
  "lost update": [
    [array(int(1, 99), { max: 6 })],
    async (amounts, t) => {
      const scheduler = t.scheduler();
      let total = 0;
      const add = async (amount) => {
        const read = await scheduler.schedule(Promise.resolve().then(() => total));
        total = read + amount;
      };
      await scheduler.waitFor(Promise.all(amounts.map(add)));
      return total === sum(amounts);
    },
    (amounts) => amounts.join() === "1,1",
  ],
  "async body": [
    [array(nat())],
    async (xs, t) => {
      await null;
      return sum(xs) < 10 || t.draw(nat()) < 10;
    },
    [[10], 10],
  ],
};

export default { ...numbers, ...floats, ...wide, ...text, ...collections, ...dependent, ...trees, ...sequences };
