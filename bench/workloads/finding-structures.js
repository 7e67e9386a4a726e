// Further planted bugs in code that handles text, collections and trees, each a mistake that real programs make.
import { SKIP } from "../support/kits.js";

const text = (body) => ({ gens: (k) => Array.from({ length: body.length }, () => k.string()), body });
const list = (body) => ({ gens: (k) => Array.from({ length: body.length }, () => k.array(k.int())), body });
const rises = (xs) => xs.every((x, i) => i === 0 || xs[i - 1] < x);
const commands = (names, body) => ({ gens: (k) => [k.array(k.oneOf(...names.split(" ").map(k.constant)))], body });
const tree = (body) => ({ gens: (k) => [k.recursive(k.int(), (self) => k.tuple(self, self))], body });
const fold = (t, leaf, join) => (Array.isArray(t) ? join(fold(t[0], leaf, join), fold(t[1], leaf, join)) : leaf);
const spine = (t, side) => (Array.isArray(t) ? 1 + spine(t[side], side) : 0);

export const strings = {
  windowsLineEnd: text((s) =>
    s
      .split("\n")
      .slice(0, -1)
      .every((line) => !line.endsWith("\r")),
  ),
  replacementPattern: text((s) => "<x>".replace("x", s) === `<${s}>`),
  templateInjection: text((s) => !s.includes("${")),
  mustacheInjection: text((s) => !/\{\{.*\}\}/.test(s)),
  doubleUnescape: text((s) => !s.includes("&lt;")),
  percentDecodedTwice: text((s) => !/%[0-9a-f]{2}/i.test(s)),
  commentEndsEarly: text((s) => !s.includes("*/")),
  trailingBackslash: text((s) => s.length < 2 || !s.endsWith("\\")),
  quoteAndComma: text((s) => !(s.includes('"') && s.includes(","))),
  pathEscapes: text((s) => !s.split("/").includes("..")),
  upperCaseGrows: text((s) => s.toUpperCase().length === s.length),
  lowerCaseGrows: text((s) => s.toLowerCase().length === s.length),
  notComposed: text((s) => s.normalize("NFC").length >= s.length),
  lineSeparator: text((s) => /[\n\r]/.test(s) || /^.*$/.test(s)),
  byteOrderMarkDropped: text((s) => new TextDecoder().decode(new TextEncoder().encode(s)) === s),
  nulEndsTheString: text((s) => !s.slice(1).includes("\0")),
  onlyBlanks: text((s) => s.length < 3 || s.trim() !== ""),
  truncationSplitsPair: text((s) => s.slice(0, 10).isWellFormed()),
  leadingZero: text((s) => !/^\d+$/.test(s) || String(Number(s)) === s),
  longNumericId: text((s) => !/^\d+$/.test(s) || Number.isSafeInteger(Number(s))),
  nullAsText: text((s) => s !== "null"),
  prototypeSetter: text((key) => Object.keys(Object.assign({}, { [key]: {} })).length === 1),
  longLine: text((s) => s.length <= 80),
  equalButForCase: text((a, b) => a.length < 3 || a === b || a.toLowerCase() !== b.toLowerCase()),
  prefixOfAnother: text((a, b) => b.length < 3 || a === b || !a.startsWith(b)),
  suffixOfAnother: text((a, b) => b.length < 3 || a.startsWith(b) || !a.endsWith(b)),
  ambiguousJoin: text((a, b) => !(a.endsWith("/") && b.startsWith("/"))),
  runLengthOfTen: text((s) => !/(.)\1{9}/su.test(s)),
  palindrome: text((s) => new Set(s).size < 2 || s.length < 5 || [...s].reverse().join("") !== s),
};

export const collections = {
  sortsAsText: list((xs) => xs.toSorted().every((x, i, all) => i === 0 || all[i - 1] <= x)),
  sortedInputIsQuadratic: list((xs) => xs.length < 20 || !rises(xs)),
  reversedInputIsQuadratic: list((xs) => xs.length < 20 || !rises(xs.toReversed())),
  allAlike: list((xs) => xs.length < 10 || new Set(xs).size > 1),
  allNegative: list((xs) => xs.length < 8 || Math.max(0, ...xs) === Math.max(...xs)),
  consecutiveRun: list((xs) => !xs.some((x, i) => [1, 2, 3, 4].every((step) => xs[i + step] === x + step))),
  fullBuffer: list((xs) => xs.length !== 64),
  pastOneHundred: list((xs) => xs.length <= 100),
  lengthInOneByte: list((xs) => xs.length < 256),
  longAndDistinct: list((xs) => xs.length < 30 || new Set(xs).size < xs.length),
  repeatedMaximum: list((xs) => xs.length < 5 || xs.filter((x) => x === Math.max(...xs)).length !== 2),
  equalLists: list((a, b) => a.length < 5 || String(a) !== String(b)),
  differOnlyAtTheEnd: list(
    (a, b) => a.length < 4 || a.at(-1) === b.at(-1) || String(a.slice(0, -1)) !== String(b.slice(0, -1)),
  ),
  zipOfEqualLengths: list((a, b) => (a.length === b.length ? a.length < 15 || a[0] === b[0] : SKIP)),
  indexAtLength: { gens: (k) => [k.array(k.int()), k.int()], body: (xs, i) => xs.length < 10 || i !== xs.length },
  searchMissesLast: {
    gens: (k) => [k.array(k.int()), k.int()],
    body: (xs, x) => xs.length < 10 || xs.indexOf(x) !== xs.length - 1,
  },
  greatestLength: { gens: (k) => [k.array(k.bool(), { max: 500 })], body: (xs) => xs.length < 500 },
  squareMatrix: {
    gens: (k) => [k.array(k.array(k.int()))],
    body: (rows) => rows.length < 3 || rows.some((row) => row.length !== rows.length),
  },
  allRowsEmpty: { gens: (k) => [k.array(k.array(k.int()))], body: (rows) => rows.length < 4 || rows.flat().length > 0 },
  sameIdOtherName: {
    gens: (k) => [k.array(k.record({ id: k.string({ min: 8, max: 12 }), name: k.string() }))],
    body: (users) => !users.some((a) => users.some((b) => a.id === b.id && a.name !== b.name)),
  },
  everyFlagSet: { gens: (k) => [k.array(k.bool(), { min: 16, max: 16 })], body: (flags) => flags.includes(false) },
  stackOverflows: commands("push pop clear size", (steps) => {
    let height = 0;
    return steps.every((step) => {
      height = step === "clear" ? 0 : Math.max(0, height + (step === "push") - (step === "pop"));
      return height <= 32;
    });
  }),
  fillThenDrain: commands("put take peek", (steps) => !/(put,){8}(take,){8}/.test(`${steps},`)),
  neverFlushed: commands("write seek read flush close", (steps) => {
    return steps.length < 30 || steps.includes("flush") || steps.includes("close") || new Set(steps).size < 3;
  }),
  deepTree: tree((t) => fold(t, 0, (a, b) => 1 + Math.max(a, b)) < 20),
  rightSpine: tree((t) => spine(t, 1) < 8),
  perfectTree: tree((t) => !(fold(t, 0, (a, b) => (a === b ? a + 1 : Number.NaN)) >= 3)),
  equalSubtrees: tree((t) => !Array.isArray(t) || spine(t[0], 0) < 2 || JSON.stringify(t[0]) !== JSON.stringify(t[1])),
};
