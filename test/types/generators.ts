import { distinct, type Gen, gen } from "proptest";
import { expectTypeOf } from "vitest";

const [int, string] = [gen.int(), gen.string()];

expectTypeOf([gen.nat(), gen.int8(), gen.uint32({ distribution: "pareto" })]).toEqualTypeOf<Gen<number>[]>();
expectTypeOf([gen.int64(), gen.uint64({ max: 5n })]).toEqualTypeOf<Gen<bigint>[]>();
expectTypeOf(gen.complex()).toEqualTypeOf<Gen<{ re: number; im: number }>>();
expectTypeOf(gen.sequence({ from: 1, to: 5 })).toEqualTypeOf<Gen<number>>();
expectTypeOf(gen.sequence({ from: new Date(), to: new Date() })).toEqualTypeOf<Gen<Date>>();
// @ts-expect-error an unknown distribution
gen.int({ distribution: "normal" });
// @ts-expect-error the ends are of two types
gen.sequence({ from: 1, to: new Date() });

const user = gen.record({ id: int, name: string }, { optional: ["name"] });
type User = { id: number; name?: string };
expectTypeOf(user.example()).toEqualTypeOf<User>();
expectTypeOf(gen.record({ id: int }, {}).example()).toEqualTypeOf<{ id: number }>();
// @ts-expect-error not a field
gen.record({ id: int }, { optional: ["name"] });
expectTypeOf(gen.array(user, { distinctBy: ({ id }) => id }).example()).toEqualTypeOf<User[]>();
expectTypeOf(gen.set(int)).toEqualTypeOf<Gen<Set<number>>>();
expectTypeOf(gen.map(string, int)).toEqualTypeOf<Gen<Map<string, number>>>();
expectTypeOf(gen.mapBy(user, ({ id }) => id).example()).toEqualTypeOf<Map<number, User>>();
expectTypeOf(gen.dictionary(string, int).example()).toEqualTypeOf<Record<string, number>>();
expectTypeOf(gen.dictionary(gen.pick(["a", "b"]), int).example()).toEqualTypeOf<{ a?: number; b?: number }>();
// @ts-expect-error not a key
gen.dictionary(gen.bool(), int);
expectTypeOf(gen.typedArray(Int16Array).example()).toEqualTypeOf<Int16Array<ArrayBuffer>>();
expectTypeOf(gen.typedArray(BigInt64Array).example()).toEqualTypeOf<BigInt64Array<ArrayBuffer>>();
// @ts-expect-error not a typed array
gen.typedArray(Array);
expectTypeOf([gen.permutation(["a", "b"]), gen.subset(["a", "b"])]).toEqualTypeOf<Gen<("a" | "b")[]>[]>();
expectTypeOf(gen.iterable(int)).toEqualTypeOf<Gen<Iterable<number>>>();
expectTypeOf(gen.asyncIterable(int)).toEqualTypeOf<Gen<AsyncIterable<number>>>();

enum Colour {
  Red,
  Green,
}
expectTypeOf(gen.enum(Colour).example()).toEqualTypeOf<Colour>();
expectTypeOf(gen.enum({ up: "U", down: "D" })).toEqualTypeOf<Gen<"U" | "D">>();
expectTypeOf(gen.weighted([1, int], [2, string])).toEqualTypeOf<Gen<number | string>>();
expectTypeOf(gen.nullable(int)).toEqualTypeOf<Gen<number | null>>();

expectTypeOf(gen.custom((draw) => draw(string).repeat(draw(int)))).toEqualTypeOf<Gen<string>>();
expectTypeOf(gen.combine(string, int, (text, count) => text.length > count)).toEqualTypeOf<Gen<boolean>>();
expectTypeOf(
  gen
    .unique(int)
    .show((n) => n.toFixed())
    .hidden(),
).toEqualTypeOf<Gen<number>>();
expectTypeOf(gen.func(int).example()("any", "thing")).toEqualTypeOf<number>();
expectTypeOf(gen.func<[text: string], number>(int)).toEqualTypeOf<Gen<(text: string) => number>>();
// @ts-expect-error with the arguments named, the result must be too
gen.func<[string]>(int).example()("a").toFixed();
expectTypeOf(gen.anything()).toEqualTypeOf<Gen<unknown>>();
type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
expectTypeOf(gen.json()).toExtend<Gen<Json>>();

type Pair = number | [Pair, Pair];
const pair = gen.recursive(int, (self) => gen.tuple(self, self)).example();
const sum = (tree: Pair): number => (typeof tree === "number" ? tree : sum(tree[0]) + sum(tree[1]));
sum(pair);
const deepPair: typeof pair = [[[1, [2, 3]], 4], 5];
sum(deepPair);
// @ts-expect-error a string is no leaf
export const wrongPair: typeof pair = [[1, ["2", 3]], 4];

const node = gen
  .recursive(gen.constant(null), (self) => gen.record({ value: int, children: gen.array(self) }))
  .example();
expectTypeOf(node?.children[0]?.children[0]?.value).toEqualTypeOf<number | undefined>();
const calculation = gen.recursive(gen.record({ op: gen.constant("n"), n: int }), (self) =>
  gen.oneOf(
    gen.record({ op: gen.constant("+"), left: self, right: self }),
    gen.record({ op: gen.constant("-"), of: self }),
  ),
);
type Expr = { op: "n"; n: number } | { op: "+"; left: Expr; right: Expr } | { op: "-"; of: Expr };
export const annotated: Gen<Expr> = calculation;
export const inferred: ReturnType<typeof calculation.example> = annotated.example();
expectTypeOf(gen.recursive(string, (self) => gen.combine(self, self, (a, b) => a.concat(b)))).toEqualTypeOf<
  Gen<string>
>();
expectTypeOf(gen.recursive(int, (self) => gen.oneOf(self, string))).toEqualTypeOf<Gen<number | string>>();
const named = gen.recursive<Pair>(int, (self) => {
  expectTypeOf(self).toEqualTypeOf<Gen<Pair>>();
  return gen.tuple(self, self);
});
expectTypeOf(named).toEqualTypeOf<Gen<Pair>>();
export const wide = gen.recursive(int, (self) => gen.tuple(self, self, self, self, self)).example();
const lazyPair: Gen<Pair> = gen.lazy(() => gen.oneOf(int, gen.tuple(lazyPair, lazyPair)));

interface Farm {
  donkeys: { id: number; foals?: Farm["donkeys"] }[];
  horses: Map<string, { id: number }>;
  byName: Record<string, { id: number }>;
  owner: { id: number; born: Date } | null;
}
expectTypeOf(distinct<Farm>("donkeys.*.id", "horses.*.id", "byName.*.id", "owner.id")).toEqualTypeOf<
  (value: Farm) => Farm
>();
distinct<Farm>("donkeys.*.foals.*.foals.*.id", (id: number) => id + 10);
gen.array(user).map(distinct<User[]>("*.id"));
// @ts-expect-error a misspelt field
distinct<Farm>("donkeys.*.di");
// @ts-expect-error a collection needs its star
distinct<Farm>("horses.id");
// @ts-expect-error a date has no fields
distinct<Farm>("owner.born.getTime");
// @ts-expect-error no path
distinct<Farm>();
type Syntax = { id: number } & {
  [Key in "a" | "b" | "c" | "d" | "e" | "f" | "g" | "h" | "i" | "j" | "k" | "l"]?: Syntax;
};
distinct<Syntax>("a.id", "a.b.c.id");
