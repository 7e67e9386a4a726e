import { gen, runProperty } from "proptest";
import { expect, test } from "vitest";
import { domainOf, simplest } from "./text-support.js";

const arithmetic = gen.grammar(`
  sum    = term (("+" | "-") term)*
  term   = factor ("*" factor)*
  factor = [0-9] | "(" sum ")"
`);
const leftRecursive = gen.grammar(`
  <e> ::= <e> "+" <t> | <t> ;
  <t> ::= <t> "*" <f> | <f> ;
  <f> ::= "(" <e> ")" | [a-z] ;
`);

test("a grammar of JSON gives varied JSON, while shrinking too", () => {
  const json = gen.grammar(
    String.raw`
      value:  object | array | string | 'null' | int // a token
      object: "{" (pair ("," pair)*)? "}"
      pair:   string ":" value
      array:  "[" (value ("," value)*)? "]"
      string: /"([a-z]|\\n)*"/`,
    { tokens: { int: gen.int() }, separator: "\n" },
  );
  for (const text of json.sample(300, 1)) JSON.parse(text);
  const found = simplest(json, (text) => /\[[^\]]*\{[^}]*null/.test(text), { onValue: JSON.parse });
  expect(JSON.parse(found)).toEqual([{ "": null }]);
});

test.each([
  [arithmetic, /7/, "7"],
  [arithmetic, /\*\(/, "0*(0)"],
  [leftRecursive, /q/, "q"],
  [leftRecursive, /\([^()]*\+/, "(a+a)"],
])("it shrinks to the least text: %#", (generator, pattern, least) => {
  for (const seed of [1, 2, 3, 4]) expect(simplest(generator, (text) => pattern.test(text), { seed })).toBe(least);
});

test("many levels of precedence are all used, and the text stays small", () => {
  const operators = [..."ABCDEFGHIJKLMN"];
  const levels = operators.map((operator, i) => `l${i} = l${i + 1} ("${operator}" l${i + 1})*`);
  const texts = gen.grammar(`${levels.join("\n")} l14 = "x" | "(" l0 ")"`).sample(400, 1);
  expect(new Set(texts.join(""))).toEqual(new Set([...operators, ..."x()"]));
  expect(Math.max(...texts.map((text) => text.length))).toBeLessThan(2000);
});

test("only a grammar with no recursion and no open repeat is proved", () => {
  const text = 'endless = "a" endless? greeting = ("hi" | "\\u00e9\\t" | "") [01]{1,1}';
  expect(domainOf(gen.grammar(text, { start: "greeting", separator: " " }))).toEqual([
    "hi 0",
    "hi 1",
    "é\t 0",
    "é\t 1",
    "0",
    "1",
  ]);
  for (const endless of [gen.grammar(text), gen.grammar('a = "a"*'), leftRecursive]) {
    expect(endless.size).toBe(Infinity);
    expect(runProperty({ seed: 1, runs: 50 }, endless, () => true).status).toBe("passed");
  }
  const values = gen.grammar(text).values();
  expect([1, 2, 3].map(() => values.next().value)).toEqual(["a", "aa", "aaa"]);
});

test.each([
  ["", {}, "line 1: expected a rule"],
  ['a = "x"\nb = ("y"', {}, "line 2: expected )"],
  ['a = "x" | | "y"', {}, 'write "" for nothing'],
  ['a = "x" a = "y"', {}, "a is defined twice"],
  ['a = "x", "y"', {}, "expected a rule"],
  ['a = "x"{3,2}', {}, "{3,2} is out of order"],
  ['a = "\\d"', {}, "\\d is not an escape"],
  ["a = /(/", {}, "Invalid regular expression"],
  ['a = [ "-" ] "1"', {}, "For an optional part write (…)?"],
  ['a = [b] b = "x"', {}, "For an optional part write (…)?"],
  ['a = numbr number = "1"', {}, 'numbr has no rule. Did you mean "number"?'],
  ['a = "x"', { start: "b" }, "b has no rule"],
  ['a = "(" a ")"', {}, "a can never end"],
  ['a = "x"', { tokens: { a: gen.int() } }, "a is both a rule and a token"],
  ["a = b", { tokens: { b: "x" } }, "b must be a generator"],
  ["a = b", { tokens: { b: gen.tuple() } }, "a token must be a string or a number, not []"],
])("%j is refused", (text, options, message) => {
  expect(() => gen.grammar(text, options).example()).toThrow(message);
});
