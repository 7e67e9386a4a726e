import { isDeepStrictEqual } from "node:util";
import { type Claim, claim, type Gen, gen, type Prop, prop, property, suite } from "proptest";

// Formulas about a number are generated as data, and read three ways: as a Prop, as a Claim and as a boolean.

type Formula =
  | { op: "divides"; by: number }
  | { op: "throws" }
  | { op: "not" | "rename" | "forAll" | "exists"; part: Formula }
  | { op: "and" | "or" | "implies" | "iff"; left: Formula; right: Formula };

const formula = gen.recursive<Formula>(
  gen.oneOf(gen.record({ op: gen.constant("divides"), by: gen.int(1, 4) }), gen.constant({ op: "throws" } as const)),
  (self) =>
    gen.oneOf(
      gen.record({ op: gen.pick(["and", "or", "implies", "iff"]), left: self, right: self }),
      gen.record({ op: gen.pick(["not", "rename", "forAll", "exists"]), part: self }),
    ),
  { maxDepth: 4 },
);
const number = gen.int(0, 24);

/** What a quantifier ranges over: up to two numbers, and sometimes none. */
const below = (n: number): number[] => [n - 1, n >> 1].slice(0, n % 3);

function fail(): never {
  throw new Error("no");
}

function toProp(f: Formula): Prop<number> {
  if (f.op === "divides") return prop.test(`div${f.by}`, (n: number) => n % f.by === 0);
  if (f.op === "throws") return prop.test("throws", fail);
  if ("left" in f) return toProp(f.left)[f.op](() => toProp(f.right));
  const part = toProp(f.part);
  if (f.op === "not") return part.not();
  return f.op === "rename" ? part.rename("named") : part[f.op]().on(below).rename(f.op);
}

function toClaim(f: Formula, n: number): Claim {
  if (f.op === "divides") return claim.test(`div${f.by}`, n % f.by === 0);
  if (f.op === "throws") return claim.test("throws", fail);
  if ("left" in f) return toClaim(f.left, n)[f.op](() => toClaim(f.right, n));
  if (f.op === "not") return toClaim(f.part, n).not();
  if (f.op === "rename") return toClaim(f.part, n).rename("named");
  return claim[f.op](below(n), (m) => toClaim(f.part, m)).rename(f.op);
}

function truth(f: Formula, n: number): boolean {
  if (f.op === "divides") return n % f.by === 0;
  if (f.op === "throws") return false;
  if ("left" in f) {
    const [a, b] = [truth(f.left, n), truth(f.right, n)];
    return { and: a && b, or: a || b, implies: !a || b, iff: a === b }[f.op];
  }
  if (f.op === "forAll") return below(n).every((m) => truth(f.part, m));
  if (f.op === "exists") return below(n).some((m) => truth(f.part, m));
  return truth(f.part, n) === (f.op === "rename");
}

const proposition = formula.map(toProp);
const section = (title: string, { report }: Claim): string => report.split(`${title}:`)[1]?.split("\n\n")[0] ?? "";

/** Equivalent statements agree, and where they fail they blame the same axioms on the same values. */
function equivalent<T>(a: Prop<T>, b: Prop<T>, value: T): Claim {
  const [left, right] = [a.check(value), b.check(value)];
  const causes = claim.equal("same causes", section("Root causes", left), section("Root causes", right));
  return claim.equal("same truth", left.ok, right.ok).and(causes);
}

suite("laws", () => {
  property("double negation", proposition, number, (p, n) => equivalent(p.not().not(), p, n));

  property("De Morgan", proposition, proposition, number, (p, q, n) =>
    claim.all(
      claim.equal("¬(p ∧ q)", p.and(q).not().check(n).ok, p.not().or(q.not()).check(n).ok),
      claim.equal("¬(p ∨ q)", p.or(q).not().check(n).ok, p.not().and(q.not()).check(n).ok),
    ),
  );

  property("the quantifiers are dual", proposition, gen.array(number, { min: 1, max: 4 }), (p, ns) =>
    claim.all(
      equivalent(p.forAll().not(), p.not().exists(), ns),
      claim.equal("¬∃", p.exists().not().check(ns).ok, p.not().forAll().check(ns).ok),
    ),
  );

  property("quantifiers over nothing", proposition, (p) => p.forAll().check([]).ok && !p.exists().check([]).ok);

  property("all and any are chains of and and or", proposition, proposition, proposition, number, (p, q, r, n) =>
    equivalent(prop.all(p, q, r), p.and(q.and(r)), n).and(equivalent(prop.any(p, q, r), p.or(q).or(r), n)),
  );

  property("Prop and Claim agree with boolean logic", { checkCoverage: true }, formula, number, (f, n, t) => {
    const expected = truth(f, n);
    t.cover(10, expected, "true");
    t.cover(10, !expected, "false");
    return claim.equal("Prop", toProp(f).check(n).ok, expected).and(claim.equal("Claim", toClaim(f, n).ok, expected));
  });

  property("Prop and Claim give the same tree", formula, number, (f, n) =>
    claim.equal("tree", section("Failure tree", toClaim(f, n)), section("Failure tree", toProp(f).check(n))),
  );

  property("every failure has a cause, and every cause is true", formula, number, (f, n) => {
    const made = toProp(f).check(n);
    const causes = section("Root causes", made)
      .split(/^ {2}[├└]─ /m)
      .slice(1);
    const blamed = causes.flatMap((cause) => {
      const [, negated, by] = /^(¬?)div(\d)/.exec(cause) ?? [];
      return by ? Array.from(cause.matchAll(/\[(\d+)\]/g), ([, m]) => ({ negated, by, m })) : [];
    });
    return claim
      .equal("explained", causes.length > 0, !made.ok)
      .and(claim.forAll(blamed, ({ negated, by, m }) => claim.equal("true", +m % +by === 0, negated === "¬")));
  });
});

suite("validators", () => {
  const value = gen.recursive<unknown>(
    gen.pick([0, -0, 1, Number.NaN, "", "0", null, undefined, new Date(0), new Date(1), /a/]),
    (self) => {
      const list = gen.array(self, { max: 2 });
      const entries = gen.array(gen.tuple(self, self), { max: 2 });
      const collections: Gen<unknown>[] = [list.map((xs) => new Set(xs)), entries.map((pairs) => new Map(pairs))];
      return gen.oneOf(list, gen.record({ a: self }), ...collections);
    },
    { maxDepth: 3 },
  );

  property("equal agrees with Node", value, value, (a, b) =>
    claim.forAll([b, structuredClone(a)], (other) => {
      return claim.equal("agrees", claim.equal("equal", a, other).ok, isDeepStrictEqual(a, other));
    }),
  );

  const edges = gen.array(gen.tuple(gen.int(0, 6), gen.int(0, 6)), { max: 8 });

  property("acyclic agrees with peeling, and its cycle is real", edges, gen.bool(), (given, directed) => {
    const arrows = directed ? given : [...given, ...given.map(([a, b]) => [b, a])];
    // A walk that never turns straight back can go on for ever only round a cycle.
    let left = arrows;
    for (const _ of arrows)
      left = left.filter(([a, b]) => left.some(([c, d]) => c === b && (directed || d !== a || a === b)));
    const made = claim.acyclic("acyclic", given, { directed });
    const cycle = (/Cycle: (.*)/.exec(made.report)?.[1].match(/\d/g) ?? []).map(Number);
    const steps = cycle.slice(1).map((to, i) => `${cycle[i]},${to}`);
    return claim.all(
      claim.equal("verdict", made.ok, left.length === 0),
      claim.whitelist("its steps are edges", arrows.map(String), steps),
      claim.distinct("it is simple", cycle.slice(1)),
    );
  });
});
