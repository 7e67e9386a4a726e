import { gen } from "proptest";
import { expect, test } from "vitest";
import { replaying } from "../../src/lib/choice/replay.js";
import { LAST_CODE } from "../../src/lib/gen/regex/charset.js";
import { Matcher } from "../../src/lib/gen/regex/matcher.js";
import { compile } from "../../src/lib/gen/regex/pattern.js";
import { allStrings } from "./text-support.js";

test("the matcher agrees with the engine, on random patterns and every short string", () => {
  const sources = gen.grammar(String.raw`
    pattern = "^"? "(" either ")" count? item{1,3} "$"?
    either  = item{1,2} ("|" item?)?
    item    = atom count? | ("(?=" | "(?!" | "(?<=" | "(?<!") either ")" | "\\b" | "\\1" | "\\2" | "$"
    atom    = "a" | "b" | "." | "[^a]" | ("(" | "(?:") either ")"
    count   = ("*" | "+" | "?" | "{2}" | "{1,2}") "?"?`);
  const texts = [...allStrings("ab ", 3), "aaab", "abab", "aA", "b\nb"];
  const cases = gen.tuple(
    sources.filter(({ length }) => length < 60),
    gen.pick(["", "i", "m", "y"]),
  );
  for (const [source, flags] of cases.sample(400, 1)) {
    const expression = new RegExp(source, flags);
    const { root, hasReferences } = compile(expression, LAST_CODE);
    const matcher = new Matcher(root, hasReferences);
    const differs = (text) => matcher.test([...Buffer.from(text)], 1e6) !== text.search(expression) >= 0;
    expect(texts.filter(differs), String(expression)).toEqual([]);
  }
});

// The second pattern of each pair matches all that the first does, and is safe to run.
test.each([
  [/^([a-z]+ ?)+(?<=ing)$/, /^(?!.* {2})(?! )[a-z ]*ing$/],
  [/^(?!(a+)+b)[ac]{40,60}$/, /^[ac]{40,60}$/],
  [/^(?:a|a|aa){30,40}(?<=aa)\b!$/, /^a{30,80}!$/],
  [/^(a+)+-(?:a*)*\1(?<!-a)$/, /^a+-a{2,}$/],
  [/^(.*?|.*)+?\b\1$/, /\w/],
  [/^\w*\w*\w*\w*\w*\w*\w*\w*(?<=z)$/, /^\w*z$/],
  [/^(?:.+.+)+(?<=😀)$/u, /^.+😀$/u],
])("%s does not hang", (pattern, same) => {
  expect(
    gen
      .stringMatching(pattern)
      .sample(25, 1)
      .filter((text) => !same.test(text)),
  ).toEqual([]);
});

test("a saved string is replayed even if it takes long to test", () => {
  // The greedy first group tries every other length before the one that fits.
  const many = (code) => [...Array(150).fill([1, code]).flat(), 0];
  const saved = replaying([1, 97, 0, ...many(97)]).draw(gen.stringMatching(/^([ab]+)[ab]+(?:c*)*-\1$/));
  expect(saved).toBe(`${"a".repeat(151)}-a`);
});
