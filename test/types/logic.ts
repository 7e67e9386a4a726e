import { type Claim, check, claim, gen, type Prop, prop, property, type RunResult, runProperty } from "proptest";
import { assertSatisfies, prop as runtimeProp } from "proptest/runtime";
import { expectTypeOf } from "vitest";

const even = prop.test("even", (n: number) => n % 2 === 0);
const named = runtimeProp.test("named", (user: { name: string }) => user.name !== "");
const adult = prop.test("adult", (user: { age: number }) => user.age >= 18);
type User = { name: string; age: number; roles: string[]; links: [number, number][] };

expectTypeOf(even.and(prop.test("positive", (n) => n > 0))).toEqualTypeOf<Prop<number>>();
expectTypeOf(even.implies(() => even.not())).toEqualTypeOf<Prop<number>>();
expectTypeOf(named.and(adult)).toEqualTypeOf<Prop<{ name: string } & { age: number }>>();
expectTypeOf(even.forAll().exists()).toEqualTypeOf<Prop<Iterable<Iterable<number>>>>();
expectTypeOf(even.on((user: User) => user.age)).toEqualTypeOf<Prop<User>>();
expectTypeOf(even.check(1)).toEqualTypeOf<Claim>();
expectTypeOf(prop.whitelist("role", ["admin", "guest"])).toEqualTypeOf<Prop<Iterable<string>>>();

const valid = prop.all<User>(
  named,
  adult,
  even.on((user) => user.age),
  prop.distinct("roles", (user) => user.roles),
  prop.whitelist("known roles", ["admin"], (user) => user.roles),
  prop.acyclic("links", (user) => user.links, { directed: false }),
  prop.atom("short", (user) => (user.name.length > 9 ? () => user.name : undefined)),
  prop.equal(
    "trimmed",
    (user) => user.name,
    (user) => user.name.trim(),
  ),
);
assertSatisfies({ name: "a", age: 20, roles: [], links: [] }, valid);
assertSatisfies([1, 2], even.forAll().and(prop.distinct("distinct")));
assertSatisfies(new Map([[1, [2]]]), prop.acyclic("acyclic"));
claim.acyclic("adjacency", new Map([["a", ["b"]]]));

property("a Prop as the body", gen.int(), even);
property("with settings", { runs: 5 }, gen.array(gen.int()), even.forAll());
property("several values", gen.int(), gen.int(), even.forAll());
property("a claim", gen.int(), (n) => claim.test("even", n % 2 === 0).or(() => claim.equal("one", n, 1)));
expectTypeOf(runProperty(gen.int(), even)).toEqualTypeOf<RunResult<[number]>>();
expectTypeOf(check({ seed: 1 }, gen.int(), even)).toBeVoid();

// @ts-expect-error a Prop of another type
property("wrong Prop", gen.string(), even);
// @ts-expect-error a value of another type
assertSatisfies("1", even);
// @ts-expect-error a value of another type
const _wrong: Prop<string> = even;
// @ts-expect-error a claim is not a Prop
even.and(claim.test("a", true));
// @ts-expect-error a test cannot be async
prop.test("async", async () => true);
