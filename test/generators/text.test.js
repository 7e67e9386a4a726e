import { gen } from "proptest";
import { describe, expect, test } from "vitest";
import { allStrings, domainOf, simplest } from "./text-support.js";

const sorted = (values) => [...values].sort();
const withoutFlags = (pattern) => new RegExp(pattern.source);

describe("char", () => {
  test.each([
    [["cab"], "abc"],
    [[["a", "z"]], "az"],
    [[new Set(["x", "😀"])], "x😀"],
    [["a", "d"], "abcd"],
    [[0x30, 0x32], "012"],
    [[{ min: "x", max: "z" }], "xyz"],
    [[{ max: 1 }], "\0\x01"],
    [[[["a", "c"], { min: 0x30, max: "1" }, "_", /[b-d]/]], "abcd01_"],
    [[/[a-b]/i], "abAB"],
    [[/k/iu], "kK\u212a"],
    [[/\p{Zl}|\p{Zp}/u], "\u2028\u2029"],
    [[/[😀-😂]/u], "😀😁😂"],
    [[/[\p{ASCII_Hex_Digit}--[\dA-F]]/v], "abcdef"],
    [[0xd7ff, 0xe000], "\ud7ff\ue000"],
    [[0xd800, 0xd801], "\ud800\ud801"],
  ])("%o", (args, expected) => {
    expect(sorted(domainOf(gen.char(...args)))).toEqual(sorted(expected));
  });

  test("a Unicode property holds exactly the characters that the engine gives it", () => {
    const expected = [];
    for (let code = 0; code <= 0x10ffff; code++) {
      if (/\p{Lu}/u.test(String.fromCodePoint(code))) expected.push(String.fromCodePoint(code));
    }
    expect(sorted(domainOf(gen.char(/\p{Lu}/u)))).toEqual(sorted(expected));
  });

  test("ascii and alphaNumeric", () => {
    expect(sorted(domainOf(gen.ascii()))).toEqual(Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)));
    expect(domainOf(gen.alphaNumeric()).join("")).toMatch(/^[a-z]{26}[A-Z]{26}\d{10}$/);
  });

  test.each([
    [() => gen.char(""), "holds no character"],
    [() => gen.char([]), "holds no character"],
    [() => gen.char(/[^\s\S]/), "holds no character"],
    [() => gen.char("z", "a"), 'min ("z") is above max ("a")'],
    [() => gen.char({ min: "ab" }), "one character or a code point"],
    [() => gen.char({ max: 0x110000 }), "one character or a code point"],
    [() => gen.char({ from: "a" }), 'no option "from"'],
    [() => gen.char([97, 122]), "characters are given as"],
    [() => gen.char(/ab/), "one class"],
    [() => gen.char(/[\q{ab}]/v), "one class"],
    [() => gen.char(withoutFlags(/[\p{L}]/u)), "needs the u flag"],
    [() => gen.ascii({ max: 3 }), "gen.string({ chars: gen.ascii()"],
    [() => gen.string({ chars: gen.ascii }), "forget to call"],
    [() => gen.string({ chars: gen.int(), min: 1 }).example(1), "must give strings"],
    [() => gen.string({ min: 3, maxBytes: 5, chars: "é" }), "takes 6 bytes"],
    [() => gen.string({ maxBytes: -1 }), "maxBytes must be"],
  ])("refuses %s", (build, message) => {
    expect(build).toThrow(message);
  });
});

describe("string", () => {
  const keeps = (text, { min = 0, max = Infinity, maxBytes = Infinity }) =>
    [...text].length >= min && text.length <= max && Buffer.byteLength(text) <= maxBytes;

  test.each([
    { max: 0 },
    { max: 4 },
    { min: 2, max: 4 },
    { min: 3, max: 3 },
    { maxBytes: 5 },
    { min: 2, max: 3, maxBytes: 7 },
  ])("%o gives exactly the strings within its bounds, each once", (bounds) => {
    for (const chars of ["ab", "é€", "aé€😀", "ab😀😁😂", "é😀"]) {
      const strings = gen.string({ ...bounds, chars });
      const expected = allStrings(chars, 5).filter((text) => keeps(text, bounds));
      expect(sorted(domainOf(strings))).toEqual(sorted(expected));
      if (!Number.isNaN(strings.size)) expect(strings.size).toBe(expected.length);
    }
  });

  test.each([
    {},
    { min: 5, max: 8 },
    { min: 4, maxBytes: 9 },
    { min: 2, maxBytes: 6, chars: gen.char().map((c) => c) },
  ])("%o holds before and after shrinking", (bounds) => {
    const onValue = (text) => expect(keeps(text, bounds) && text.isWellFormed(), text).toBe(true);
    gen.string(bounds).sample(1000, 1).forEach(onValue);
    expect(simplest(gen.string(bounds), (text) => text.length > [...text].length, { onValue })).toContain("\u{10000}");
  });

  test("with astral characters alone, the bounds count characters", () => {
    expect(domainOf(gen.string({ chars: "😀", min: 1, max: 2 }))).toEqual(["😀", "😀😀"]);
  });

  test("with another generator, the bounds count its values", () => {
    expect(domainOf(gen.string({ chars: gen.constant("ab"), max: 2 }))).toEqual(["", "ab", "abab"]);
  });
});
