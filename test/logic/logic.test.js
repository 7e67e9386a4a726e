import { assertSatisfies, claim, prop } from "proptest";
import { describe, expect, test, vi } from "vitest";

const divisible = (name, d) => prop.test(name, (n) => n % d === 0);
const [even, div3, div5] = [divisible("even", 2), divisible("div3", 3), divisible("div5", 5)];
const upTo = (length) => Array.from({ length }, (_, i) => i);
const section = (title, { report }) =>
  report.split(`${title}:\n`)[1].split("\n\n")[0].replace(/^ {2}/gm, "").split("\n");
const causes = (made) => section("Root causes", made).slice(1);
const tree = (made) => section("Failure tree", made);
const boom = () => {
  throw new TypeError("boom");
};

const EXAMPLE = `Property [Example] failed.

Input: [15, 30, 60, 25]

Root causes:
  2 failed axioms, 2 causes of failure.
  ├─ even
  │  ├─ Invalid input [15]
  │  └─ Invalid input [25]
  └─ div3
     └─ Invalid input [25]

Failure tree:
  Example
  └─ (even ∧ div3 ∧ div5)
     ├─ even
     └─ div3`;

describe("the report", () => {
  test("of a proposition", () => {
    const example = even.and(div3).and(div5).forAll().rename("Example");
    expect(() => assertSatisfies([15, 30, 60, 25], example)).toThrow(expect.objectContaining({ message: EXAMPLE }));
    expect(assertSatisfies([30, 60], example)).toBeUndefined();
    expect(example.check([30]).report).toBe("");
  });

  test("of the same claim differs only in having no input", () => {
    const by = (name, d, n) => claim.test(name, n % d === 0);
    const each = (n) => claim.all(by("even", 2, n), by("div3", 3, n), by("div5", 5, n));
    expect(claim.forAll([15, 30, 60, 25], each).rename("Example").report).toBe(EXAMPLE.replace(/Input.*\n\n/, ""));
  });

  test.each([
    ["or", even.or(div3), 5, ["(even ∨ div3)", "├─ even", "└─ div3"]],
    ["not", even.not(), 2, ["¬even"]],
    ["not not", even.not().not(), 1, ["even"]],
    ["a named not", even.not().rename("odd"), 2, ["odd", "└─ ¬even"]],
    ["not and", even.and(div3).not(), 6, ["¬(even ∧ div3)", "├─ ¬even", "└─ ¬div3"]],
    ["not or", prop.any(even, div3, div5).not(), 3, ["¬(even ∨ div3 ∨ div5)", "└─ ¬div3"]],
    ["implies", even.implies(div3), 2, ["(even ⇒ div3)", "└─ div3"]],
    ["not implies, vacuous", even.implies(div3).not(), 1, ["¬(even ⇒ div3)", "└─ even"]],
    ["not implies, met", even.implies(div3).not(), 6, ["¬(even ⇒ div3)", "└─ ¬div3"]],
    ["iff", even.iff(div3), 2, ["(even ⇔ div3)", "├─ ¬even", "└─ div3"]],
    ["not iff", even.iff(div3).not(), 1, ["¬(even ⇔ div3)", "├─ even", "└─ div3"]],
    ["exists", even.exists(), [1, 3], ["∃ even", "└─ even"]],
    ["a named part", even.and(div3).rename("six").and(div5), 5, ["(six ∧ div5)", "└─ six", "   ├─ even", "   └─ div3"]],
    ["an empty any", prop.any(), 1, ["⊥"]],
  ])("keeps only the branches that explain: %s", (_, proposition, value, expected) => {
    expect(tree(proposition.check(value))).toEqual(expected);
  });

  test("blames the right elements under each quantifier", () => {
    const both = ["   ├─ Invalid input [1]", "   └─ Invalid input [3]"];
    expect(causes(even.exists().check([1, 3, 1]))).toEqual(["└─ even", ...both]);
    expect(causes(even.exists().not().check([1, 4, 6]))).toEqual(["└─ ¬even", "   └─ Invalid input [4]"]);
    expect(causes(even.not().forAll().not().check([1, 3]))).toEqual(["└─ even", ...both]);
    expect(causes(even.exists().check([]))).toEqual(["└─ ∃ even", "   └─ There are no elements"]);
    expect(causes(even.on((user) => user.age).check({ age: 7 }))).toEqual(["└─ even", "   └─ Invalid input [7]"]);
  });

  test("indents a reason of several lines, and disarms control characters", () => {
    const made = claim.atom("a", "one\ntwo\u0007").and(claim.test("b", false));
    expect(causes(made)).toEqual(["├─ a", "│  └─ one", "│     two\\u0007", "└─ b", "   └─ Does not hold"]);
  });

  test("is short for 100,000 failing elements, and counts the rest", () => {
    const { report } = even.forAll().check(upTo(200_000));
    expect(report).toContain("1 failed axiom, 100,000 causes of failure.");
    expect(report).toContain("└─ … and 99,990 more");
    expect(report.length).toBeLessThan(2000);
  });

  // Three times as deep as the stack would let a report recurse.
  test("is short for 30,000 axioms, however they are joined", () => {
    const claims = upTo(30_000).map((i) => claim.test(`rule ${i}`, false));
    const props = upTo(30_000).map((i) => prop.test(`rule ${i}`, () => false));
    const chain = (all) => all.reduce((a, b) => a.and(b));
    const zigzag = claims.reduce((a, b, i) => (i % 2 ? a.and(b) : a.or(b)));
    for (const { report } of [claim.all(claims), chain(claims), chain(props).check(0), zigzag]) {
      expect(report).toContain("30,000 failed axioms");
      expect(report).toContain("… and 29,980 more");
      expect(report.length).toBeLessThan(8000);
    }
  });

  test("stops printing elements that each lead to the whole input", () => {
    let prints = 0;
    const whole = new Proxy({ text: "x".repeat(1_000_000) }, { ownKeys: (target) => ++prints && Object.keys(target) });
    const elements = upTo(10_000).map((id) => ({ id, whole }));
    const never = prop.test("never", () => false);
    expect(claim.forAll(elements, (element) => never.check(element)).report).toContain("10,000 causes of failure");
    expect(prints).toBeLessThan(20);
  });
});

describe("evaluation", () => {
  test("skips a right-hand side that cannot matter, and no other", () => {
    const spy = vi.fn(() => true);
    const watched = prop.test("watched", spy);
    expect(even.implies(watched).check(1).ok && even.or(watched).check(2).ok).toBe(true);
    expect(even.implies(boom).check(1).ok && even.or(boom).check(2).ok).toBe(true);
    expect(claim.test("no", false).implies(boom).ok && claim.any(claim.test("yes", true), boom).ok).toBe(true);
    expect(spy).not.toHaveBeenCalled();
    expect(even.and(() => watched).check(1).ok).toBe(false);
    expect(spy).toHaveBeenCalledOnce();
  });

  test("builds no text until a report is asked for", () => {
    const reason = vi.fn(() => "why");
    const lazy = prop.atom("lazy", () => reason);
    const trap = new Proxy({}, { ownKeys: boom });
    assertSatisfies(trap, lazy.or(lazy.not()));
    const failed = lazy.check(1);
    expect(reason).not.toHaveBeenCalled();
    expect(causes(failed)).toEqual(["└─ lazy", "   └─ why"]);
  });

  test("a thunk lets a proposition refer to itself", () => {
    const all = even.on((node) => node.value).and(() => all.forAll().on((node) => node.children));
    const node = (value, ...children) => ({ value, children });
    expect(causes(all.check(node(2, node(4, node(7)), node(6))))).toEqual(["└─ even", "   └─ Invalid input [7]"]);
  });

  test("an atom that throws is false, with its error", () => {
    const throws = prop.test("throws", boom);
    expect(causes(throws.and(even).forAll().check([1]))).toContain("│  └─ Threw for input [1]: TypeError: boom");
    expect(claim.test("throws", boom).not().ok).toBe(true);
    expect(() => assertSatisfies(1, throws)).toThrow(expect.objectContaining({ cause: new TypeError("boom") }));
    expect(claim.atom("reason throws", boom).report).toContain("Its reason threw: TypeError: boom");
    expect(() => even.on(boom).not().check(1)).toThrow("boom");
  });

  test("quantifies over any iterable, and over an iterator more than once", () => {
    function* naturals() {
      for (let n = 1; ; n++) yield n;
    }
    expect(div5.exists().check(naturals()).ok).toBe(true);
    expect(claim.forAll(new Map([["a", 0]]), ([, n], i) => claim.equal("index", n, i)).ok).toBe(true);
    expect(
      even
        .forAll()
        .and(div3.forAll())
        .check(new Set([2, 6]).values()).ok,
    ).toBe(false);
  });

  test.each([
    [() => prop.test((n) => n), "must be a name"],
    [() => prop.test("a"), "must be a function"],
    [
      () =>
        prop
          .test("a", async () => false)
          .not()
          .check(1),
      "true or false, not a promise",
    ],
    [() => prop.test("a", () => claim.test("b", false)).check(1), "true or false, not a claim"],
    [() => prop.atom("a", () => false).check(1), "a reason, or undefined if it holds, not false"],
    [() => claim.test("a", undefined), "true or false, not undefined"],
    [() => even.and(claim.test("a", true)), "must be a Prop, not a claim"],
    [() => claim.test("a", true).and(true), "must be a claim, not true"],
    [() => claim.forAll([1], () => even), "must be a claim, not a Prop"],
    [() => even.forAll().check(5), "must be iterable, not 5"],
    [() => assertSatisfies(even, 1), "must be a Prop, not 1"],
    [() => claim.acyclic("a", [[1, 2, 3]]), "a pair"],
    [() => prop.acyclic("a", { undirected: true }), "{ directed: false }"],
  ])("refuses misuse: %#", (misuse, message) => {
    expect(misuse).toThrow(expect.objectContaining({ name: "UsageError", message: expect.stringContaining(message) }));
  });
});

describe("validators", () => {
  const reason = (made) => causes(made)[1].replace(/^ *└─ /, "");
  const triangle = upTo(3).map((i) => [i, (i + 1) % 3]);

  test.each([
    [claim.equal("v", [1], [2]), "Expected [2], but got [1]"],
    [claim.equal("v", 1, 1, () => false), "Not equal, though both now print as 1"],
    [prop.equal("v", Math.abs, Number).forAll().check([1, -2]), "Expected -2, but got 2 for input [-2]"],
    [claim.distinct("v", "abacab"), 'Duplicates: "a" (3 times), "b" (2 times)'],
    [prop.distinct("v", Object.values).check({ a: 1, b: 1 }), "Duplicates: 1 (2 times)"],
    [claim.whitelist("v", [1], [1, 2, 3, 2]), "Not allowed: 2, 3"],
    [prop.whitelist("v", [1]).check(upTo(14)), "Not allowed: 0, 2, 3, 4, 5, 6, 7, 8, 9, 10 and 3 more"],
    [claim.blacklist("v", [1, 9], [1, 2]), "Forbidden: 1"],
    [prop.blacklist("v", Object.keys, Object.values).check({ a: "a", b: "c" }), 'Forbidden: "a"'],
    [claim.allPresent("v", [1, 9], [1, 2]), "Missing: 9"],
    [prop.allPresent("v", ["id"], Object.keys).check({}), 'Missing: "id"'],
    [claim.acyclic("v", [[9, 0], ...triangle]), "Cycle: 0 → 1 → 2 → 0"],
    [claim.acyclic("v", [[1, 1]], { directed: false }), "Cycle: 1 — 1"],
    [prop.acyclic("v", Object.entries).check({ a: ["b", "c"], c: ["a"] }), 'Cycle: "a" → "c" → "a"'],
    [
      prop.acyclic("v", { directed: false }).check(Object.entries({ a: ["b", "c"], b: ["c"] })),
      'Cycle: "a" — "b" — "c" — "a"',
    ],
  ])("say what is wrong: %#", (made, expected) => {
    expect(reason(made)).toBe(expected);
  });

  test("equal takes an equality, and shows a diff of long values", () => {
    expect(claim.equal("close", 1, 1.01, (a, b) => Math.abs(a - b) < 0.1).ok).toBe(true);
    const user = { name: "Ada Lovelace", city: "London", born: 1815 };
    expect(claim.equal("same", { ...user, born: 1816 }, user).report).toMatch(/- +born: 1815,\n +\+ +born: 1816,/);
    const { report } = claim.equal("same", upTo(100_000).with(70_000, -1), upTo(100_000));
    expect(report).toMatch(/- .*70000/);
    expect(report.length).toBeLessThan(10_000);
  });

  test("equal sees a typed array's fields and a lastIndex, and takes tagged instances apart only if they may hide state", () => {
    const equal = (a, b) => claim.equal("v", a, b).ok;
    const pixels = (unit) => Object.assign(new Uint8Array(1), { unit });
    expect([pixels("px"), pixels("em"), new Uint8Array(1)].map((b) => equal(pixels("px"), b))).toEqual([
      true,
      false,
      false,
    ]);
    expect(equal(Object.assign(/a/g, { lastIndex: 1 }), /a/g)).toBe(false);
    class None {
      get [Symbol.toStringTag]() {
        return "None";
      }
    }
    const days = new WeakMap();
    class Day extends None {
      constructor(day) {
        super();
        days.set(this, day);
      }
      get day() {
        return days.get(this);
      }
    }
    expect([equal(new None(), new None()), equal(new Day(1), new Day(2))]).toEqual([true, false]);
  });

  test("equal follows cycles and long chains", () => {
    const chain = (last) => upTo(50_000).reduce((next) => ({ next }), last);
    expect([claim.equal("v", chain(1), chain(1)).ok, claim.equal("v", chain(1), chain(2)).ok]).toEqual([true, false]);
    const ring = (value) => {
      const node = { value, peers: new Set() };
      return { first: node.peers.add(node) };
    };
    expect([claim.equal("v", ring(1), ring(1)).ok, claim.equal("v", ring(1), ring(2)).ok]).toEqual([true, false]);
  });

  test.each([
    [0, -0],
    [[], {}],
    [{ a: undefined }, {}],
    [new Array(2), new Array(3)],
    [new Date(1), new Date(2)],
    [/a/, /a/g],
    [new Error("a"), new Error("b")],
    [new URL("file:///a"), new URL("file:///b")],
    [new Uint8Array([1]), new Uint8Array([2])],
    [new Map([[{}, 1]]), new Map([[{}, 2]])],
    [new Set([[1], [1], [2]]), new Set([[1], [2], [2]])],
    [Promise.resolve(1), Promise.resolve(2)],
  ])("equal tells apart %o and %o", (a, b) => {
    expect([claim.equal("v", a, b).ok, claim.equal("v", b, a).ok]).toEqual([false, false]);
  });

  // Several times too deep for recursion, and minutes of work for a quadratic search.
  test.each([true, false])("acyclic walks a chain of 200,000 nodes to its cycle (directed: %s)", (directed) => {
    const edges = upTo(200_000).map((i) => [i, i + 1]);
    edges.push([200_000, 0]);
    expect(reason(claim.acyclic("v", edges, { directed }))).toMatch(/^Cycle: 0 . 1 .*… 199,981 more ….* 200000 . 0$/);
  });
});

test("andThen stops at its first false part, and an `and` around it goes on", () => {
  const never = prop.test("never", boom);
  const made = even.andThen(div3).andThen(never).and(div5).check(2);
  expect(tree(made)).toEqual(["((even ∧ div3 ∧ never) ∧ div5)", "├─ (even ∧ div3 ∧ never)", "│  └─ div3", "└─ div5"]);
  expect([6, 2, 3].map((n) => even.andThen(div3).check(n).ok)).toEqual([true, false, false]);
  expect(claim.test("no", false).andThen(boom).ok).toBe(false);
  expect(() => claim.test("yes", true).andThen(boom)).toThrow("boom");
  const long = upTo(20_000).reduce((chain) => chain.andThen(even), even);
  expect(long.check(2).ok).toBe(true);
});
