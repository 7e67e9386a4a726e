import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { allStrings, domainOf, simplest } from "./text-support.js";

const matches = (pattern, text) => new RegExp(pattern).test(text);
const distinct = (values) => [...new Set(values)].sort();

/** Patterns are written as text, since linters frown on the odd ones. */
const patterns = (lines) =>
  lines.raw[0]
    .trim()
    .split(/\s*\n\s*/)
    .map((line) => new RegExp(...line.match(/^\/(.*)\/(\w*)$/).slice(1)));

const VARIED = patterns`
  /abc/
  /(?:)/
  /^[a-z]+\d{2,4}$/
  /^[^a-z]\D\S\W.$/
  /^(foo|ba[rz]+?)*$/g
  /a+/y
  /^.+$/s
  /^[\b\cJ\0\x41\u0042]{3,}[^]$/
  /^straße ǆ k[^a-y]$/i
  /^ſ\w\W\P{Lu}𐐀$/iu
  /^\p{Lu}\p{Ll}+ \p{Script=Greek}\P{L}[\p{N}\p{Emoji}]$/u
  /^😀+[😀-😎]$/u
  /^😀+.$/
  /^[\ud800-\udfff]{2,4}$/u
  /^[\p{L}--[a-z]][\w&&\d][^\p{L}\d]$/v
  /^[\q{abc|d|}x[0-9]]+$/v
  /^[\q{ab|cd}--\q{cd}]+$/v
  /^\p{RGI_Emoji}$/v
  /^\p{RGI_Emoji_Flag_Sequence}\p{Emoji_Keycap_Sequence}$/v
  /^\d+$/m
  /^a+$\s^b+$/m
  /(^|,)x+(,|$)/
  /^a+|b+$/
  /\bfoo\b/
  /\Bfoo\B/
  /^(?:.\b){12}$/
  /^(\w+) \1$/
  /^(?<tag>[a-z]+)>.*<\k<tag>$/i
  /^(?:(a)|b)+\1\d+$/
  /^\1(a\1)+\d+$/
  /^(["'])(?:(?!\1).)*\1$/
  /^(?=(\d+))\1[a-z]$/
  /(?<=\1(\w))x/
  /foo(?=bar)/
  /(?<=\$\d{12})x(?!y)/
  /^\w+(?<=ing)$/
  /^[a-c]{20}(?<!a.*)$/
  /^(?:[a-z]|^-){25}$/
  /^(?:\w+\b\s?){14}$/
  /(?<=a{30})b/
  /-(?!(?![ab]))/
  /^(?:\d{1,3}(?:\.|$)){4}$/
  /^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)(?=.*[!@#$%^&*]).{8,}$/
  /^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)(?=.*[@$!])[A-Za-z\d@$!]{4}$/
  /^(?=(?:.*\d){3})(?=(?:.*[A-Z]){2})(?!.*(.)\1)(?!.*\s).{12,16}$/
  /(?=^.{40,64}$)(?=.*\d)(?![.\n])(?=.*[A-Z]).*$/
  /^(?!.*(.).*\1)\d{9}$/
  /^(?!.*[a-z])(?!.*\d).{60}$/
  /^(?=.{1,253}$)(?:(?!-)[a-z\d-]{1,63}(?<!-)\.)+[a-z]{2,}$/
  /^(?!0{3}|6{3})\d{3}-(?!00)\d\d$/
  /^(?=.*(?<!a)b(?=c(?!d)))[a-d]{6}$/
  /^(?=.*cat)(?=.*dog)(?=.*\bbird\b).*$/
  /^(?=.*\p{Lu})(?=.*\p{Script=Han}).{3,}$/u
  /^(?:(a+)+b|a{40}c)$/
`;

describe("every value matches", () => {
  test.each(VARIED)("%s", (pattern) => {
    const strings = gen.stringMatching(pattern);
    const values = [];
    const { discards } = runProperty({ seed: 1, runs: 200 }, strings, (text) => void values.push(text));
    if (strings.size > 200) expect(discards).toBe(0);
    expect(new Set(values).size).toBeGreaterThan(20);
    const middle = values.map((text) => text.length).sort((a, b) => a - b)[values.length >> 1];
    expect(simplest(strings, (text) => text.length >= middle, { onValue: (text) => values.push(text) })).toBeDefined();
    // The engine needs exponential time for the last one.
    const judge = pattern === VARIED.at(-1) ? /^a+[bc]$/ : pattern;
    expect(values.filter((text) => !matches(judge, text))).toEqual([]);
  });

  test("values are well-formed unless the pattern names surrogates", () => {
    for (const pattern of [/^.+$/, /^[^a]{3}$/, /^\P{L}+$/u, /x/]) {
      const values = gen.stringMatching(pattern).sample(500, 1);
      expect(values.filter((text) => !text.isWellFormed())).toEqual([]);
    }
    expect(simplest(gen.stringMatching(/^.+$/), (text) => /[^\0-\uffff]/u.test(text))).toBe("\u{10000}");
  });
});

describe("generated patterns", () => {
  const atom = gen.pick(["a", "b", "-", "[ab]", "[a-]", "\\b", "\\B", "^", "$", "\\1", "\\2"]);
  const bodies = gen.recursive(atom, (self) =>
    gen.oneOf(
      gen.array(self, { min: 2, max: 3 }).map((parts) => parts.join("")),
      gen.tuple(self, self).map(([left, right]) => `(?:${left}|${right})`),
      gen.tuple(self, gen.pick(["*", "+", "?", "{2}", "{1,2}?"])).map(([body, count]) => `(?:${body})${count}`),
      gen.tuple(gen.pick(["", "", "?=", "?!", "?<=", "?<!"]), self).map(([kind, body]) => `(${kind}${body})`),
    ),
  );
  const seed = Number(process.env.PATTERN_SEED ?? 1);
  const sources = gen
    .array(bodies, { min: 1, max: 3 })
    .map((parts) => parts.join(""))
    .filter(
      (body) =>
        body.length < 60 &&
        (body.match(/\((?!\?)/g) ?? []).length >= (body.includes("\\2") ? 2 : +body.includes("\\1")),
    )
    .sample(Number(process.env.PATTERN_COUNT ?? 100), seed);

  test.each(["", "i"])("enumerate exactly what the engine accepts, with flags '%s'", (flags) => {
    const candidates = allStrings(flags ? "abAB-" : "ab-", 3);
    for (const source of sources) {
      const pattern = new RegExp(`^(?:${source})$`, flags);
      const expected = candidates.filter((text) => pattern.test(text));
      const build = () => gen.stringMatching(pattern, { max: 3 });
      if (expected.length === 0) expect(build, `${pattern}`).toThrow("cannot satisfy");
      else expect(distinct(domainOf(build())), `${pattern}`).toEqual(distinct(expected));
    }
  });

  test.each(["", "mu"])("match without anchors, before and after shrinking, with flags '%s'", (flags) => {
    const candidates = allStrings("ab-\n", 3);
    for (const source of sources) {
      const pattern = new RegExp(source, flags);
      if (!candidates.some((text) => pattern.test(text))) continue;
      const onValue = (text) => expect(text).toMatch(pattern);
      simplest(gen.stringMatching(pattern), (text) => text.length > 4, { runs: 20, onValue });
    }
  });
});

describe("finite patterns", () => {
  test.each([
    [/^[ab]{1,2}c?$/, "a aa aac ab abc ac b ba bac bb bbc bc"],
    [/^(?:GET|PUT)$|^x$/, "GET PUT x"],
    [/(^a$|^b$)/, "a b"],
    [/^(a)\1$/i, "AA Aa aA aa"],
    [/^([ab])(\1c)\2$/, "aacac bbcbc"],
    [/^(?!ab)[ab]{2}$/, "aa ba bb"],
    [/^(?=.{1,2}$)a*$/, "a aa"],
  ])("%s gives each match once", (pattern, expected) => {
    expect(domainOf(gen.stringMatching(pattern)).sort()).toEqual(expected.split(" "));
  });

  test("a property of strings that is known in part is never proved", () => {
    const [whole, partial] = patterns`
      /^\p{Emoji_Keycap_Sequence}$/v
      /^\p{RGI_Emoji_ZWJ_Sequence}$/v`;
    expect(domainOf(gen.stringMatching(whole))).toHaveLength(12);
    expect(runProperty({ seed: 1, runs: 5000 }, gen.stringMatching(partial), () => true).status).toBe("passed");
  });
});

describe("bounds", () => {
  test.each([
    [/^[a-z]+$/, 300, 300],
    [/abc/, 10, 12],
    [/^(?:aaa|b{5})+$/, 7, 8],
    [/^\w+@\w+(\.\w+)+$/, 0, 6],
    [/^.*$/u, 3, 4],
    [/^(?:a|😀)*$/u, 2, 5],
    [/^(\d+)-\1$/, 21, 21],
    [/^(?=.*\d)(?=.*[A-Z]).+$/u, 2, 2],
    [/^(?=.*\d)(?!.*a).+$/u, 2000, 3000],
  ])("%s from %i to %i", (pattern, min, max) => {
    const strings = gen.stringMatching(pattern, { min, max });
    const onValue = (text) =>
      expect([...text].length >= min && text.length <= max && pattern.test(text), text).toBe(true);
    strings.sample(max > 100 ? 10 : 300, 1).forEach(onValue);
    if (max < 100) simplest(strings, (text) => text.length === max, { onValue });
  });

  test("where only astral characters match, they count characters", () => {
    expect(domainOf(gen.stringMatching(/^😀+$/u, { min: 2, max: 3 }))).toEqual(["😀😀", "😀😀😀"]);
  });
});

describe("shrinking", () => {
  test.each([
    [/abc/, /^/, "abc"],
    [/^[A-Z]\w*-\d{2,}$/, /^/, "A-00"],
    [/^(\w+=\d+;)+$/, /=\d*[7-9]/, "a=7;"],
    [/^(\w+) \1$/, /^\w{3}/, "aaa aaa"],
  ])("%s, where %s fails, ends at %s", (pattern, fault, expected) => {
    for (let seed = 0; seed < 10; seed++) {
      expect(simplest(gen.stringMatching(pattern), (text) => fault.test(text), { seed })).toBe(expected);
    }
  });
});

describe("errors name the construct", () => {
  test.each([
    ["a^b", {}, "the anchor ^"],
    ["a$b", {}, "the anchor $"],
    ["a\\bb", {}, "the word boundary \\b"],
    ["^(?=.*\\d)(?=.*[a-z])[a-z]+$", {}, "the look-ahead (?=.*\\d)"],
    ["^a(?<!a)", {}, "the look-behind (?<!a)"],
    ["^(?!.*ab)ab$", {}, "the look-ahead (?!.*ab)"],
    ["a[^\\s\\S]", {}, "[^\\s\\S] matches no character"],
    ["^(a+)\\1$", { min: 3, max: 3 }, "from 3 to 3 that meets the back-reference \\1"],
    ["^(aa)+$", { min: 3, max: 3 }, "no match with a length from 3 to 3"],
    ["abc", { max: 2 }, "shortest match has length 3, above max (2)"],
    ["^abc$", { min: 4 }, "longest match has length 3, below min (4)"],
    ["a{99999999}", {}, "more than 10,000,000"],
    ["a", { maxLength: 1 }, 'no option "maxLength"'],
  ])("%s %o", (source, bounds, message) => {
    expect(() => gen.stringMatching(new RegExp(source), bounds)).toThrow(message);
  });

  test("a string is not a pattern", () => {
    expect(() => gen.stringMatching("a+")).toThrow("must be a RegExp");
  });
});

describe("bytesMatching", () => {
  test("reads each byte as one character", () => {
    const pattern = /^\x89PNG(?=.*\xff)[^a]+$/s;
    const onValue = (bytes) => expect(Buffer.from(bytes).toString("latin1")).toMatch(pattern);
    gen.bytesMatching(pattern).sample(300, 1).forEach(onValue);
    expect(simplest(gen.bytesMatching(pattern), () => true, { onValue })).toEqual(Uint8Array.of(0x89, 80, 78, 71, 255));
    expect(domainOf(gen.bytesMatching(/^.$/s))).toHaveLength(256);
    expect(() => gen.bytesMatching(/a€/)).toThrow("€ matches no byte");
  });
});
