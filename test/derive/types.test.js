import { describe, expect, test } from "vitest";
import { runProperty } from "../../dist/index.js";
import { derived, load, withPackages } from "./support.js";

const all = (values) => [...values.values()];
const some = (values) => values.sample(100, 1);

test("a type of literals and booleans is a finite domain, with each value once", async () => {
  const { flags, tuples } = await derived(`
    enum Level { Low, High }
    export const flags = gen.of<{ mode: "r" | "w" | "rw"; on: boolean; level?: Level; none?: never }>();
    export const tuples = gen.of<[1 | null, boolean?]>();`);
  expect(new Set(all(flags).map((value) => JSON.stringify(value))).size).toBe(18);
  expect(runProperty(flags, () => true)).toMatchObject({ status: "proved", runs: 18 });
  expect(all(tuples)).toEqual([[null], [null, false], [null, true], [1], [1, false], [1, true]]);
});

test("values shrink, out of recursion too", async () => {
  const { users, trees } = await derived(`
    type Tree = { kind: "branch"; left: Tree; right: Tree } | { kind: "leaf"; a: boolean; b: null; c: number };
    export const users = gen.of<{ name: string; nick?: string; scores: number[]; at: Date | null }>();
    export const trees = gen.of<Tree>();`);
  const shrunk = (values, holds) => runProperty({ seed: 1 }, values, holds).failure.inputs[0];
  expect(shrunk(users, ({ scores }) => !scores.some((n) => n >= 10))).toStrictEqual({
    name: "",
    scores: [10],
    at: null,
  });
  const leaf = { kind: "leaf", a: false, b: null, c: 0 };
  expect(shrunk(trees, ({ kind }) => kind === "leaf")).toEqual({ kind: "branch", left: leaf, right: leaf });
});

test("choices keep their meaning when types are renamed, moved, reordered or regrouped", async () => {
  const before = await derived(`
    interface Cat { kind: "cat"; lives: number; toy?: Pet }
    interface Dog { kind: "dog"; lives: number; toy?: Pet }
    type Pet = Cat | Dog | { a: string[] } | { a: number[] } | "z" | "a" | 2 | -1 | null;
    export const pets = gen.of<{ first: Pet; second: Pet }>();`);
  const after = await derived(
    `import type { Aardvark } from "./a";
    const unrelated: "dog" | "z" | 2 = 2;
    type Small = -1 | 2 | null | "a";
    export type Animal = { a: number[] } | Aardvark | "z" | Small | { a: string[] } | { toy?: Animal; lives: number; kind: "cat" };
    export const pets = gen.of<{ second: Animal; first: Animal }>();`,
    {
      "a.ts":
        'import type { Animal } from "./main";\nexport interface Aardvark { lives: number; toy?: Animal; kind: "dog" }',
    },
  );
  expect(some(after.pets)).toEqual(some(before.pets));
  expect(Object.keys(after.pets.example(1))).toEqual(["second", "first"]);
});

test("the order of members is fixed, since saved failures depend on it", async () => {
  const { mixed } = await derived(
    'export const mixed = gen.of<{ b: 1 } | [] | "b" | "B" | 1n | -1 | 2 | 1 | boolean | null | undefined | { a: 1 }>();',
  );
  expect(all(mixed)).toEqual([undefined, null, false, true, 1, -1, 2, 1n, "B", "b", [], { a: 1 }, { b: 1 }]);
});

test("a brand is left to the compiler", async () => {
  const { branded } = await derived(`
    import type { z } from "zod";
    declare const brand: unique symbol;
    export const branded = gen.of<[string & { __brand: "A" }, number & { [brand]: 1 }, string & z.$brand<"B">, { a: 1; [brand]: 1 }]>();`);
  for (const value of some(branded))
    expect(value).toStrictEqual([expect.any(String), expect.any(Number), expect.any(String), { a: 1 }]);
});

test("a read-only view of a date, a map or an instance is still one", async () => {
  const { views, Money } = await derived(`
    type Frozen<T> = T extends (...args: never[]) => unknown ? T : T extends object ? { readonly [K in keyof T]: Frozen<T[K]> } : T;
    export class Money { #secret = 1; private other = 2; constructor(readonly cents: 1) {} }
    export const views = gen.of<[Readonly<Date>, Frozen<{ at: Date }>, Readonly<Map<1, 2>>, Readonly<Money>, Partial<Money>]>();`);
  const [date, { at }, ...others] = views.example(1);
  expect([date, at, ...others].map((each) => each.constructor)).toEqual([Date, Date, Map, Money, Object]);
});

describe("classes", () => {
  test("have the fields filled in that their constructors leave unset", async () => {
    const { rows, mixed, Row } = await derived(`
      export class Row { id: 1 | 2; note?: "n"; kept = 0; private cache: string }
      class Mixed { late!: boolean; double: number; constructor(readonly n: number) { this.double = 2 * n; } }
      export const rows = gen.of<Row>();
      export const mixed = gen.of<Mixed>({ n: gen.constant(4) });`);
    expect(all(rows).map((row) => row instanceof Row && `${row.id} ${row.note} ${row.kept} ${row.cache}`)).toEqual(
      ["1 undefined", "1 n", "2 undefined", "2 n"].map((start) => `${start} 0 undefined`),
    );
    expect(all(mixed)).toEqual([false, true].map((late) => ({ late, n: 4, double: 8 })));
  });

  test("are made by their constructors, wherever they are declared", async () => {
    const { values, Point, Local, Box, Shapes, Hidden, Option, failures, secrets } = await derived(
      `import type { Order } from "./order";
      export { Point, Box, Shapes, default as Hidden } from "./classes";
      export { Option } from "commander";
      export const values = gen.of<{ order: Order; local: Local }>({ order: { option: { flags: gen.constant("--a") } } });
      export class Local { constructor(readonly next?: Local, ...rest: 7[]) { if (rest.some((n) => n !== 7)) this.next = null; } }
      class Failure extends Error { constructor(readonly code: 1 | 2) { super("x"); } }
      export const failures = gen.of<Failure>();
      class Secret { #n: number; constructor(/** @integer */ n: number) { this.#n = n; } get n() { return this.#n; } }
      export const secrets = gen.of<Secret>();`,
      {
        "order.ts": `import type Hidden from "./classes"; import type { Box, Point, Shapes } from "./classes"; import type { Option } from "commander";
          export interface Order { at: Point; box: Box<Box<"x">>; circle: Shapes.Circle; hidden: Hidden; option: Option; kind: typeof Point }`,
        "classes.ts": `export class Point { constructor(readonly x: number, readonly y = 5) { if (!(x >= 0)) throw new RangeError("x"); } }
          export class Box<T> { constructor(readonly first: T, readonly others: { list: T[] }, readonly same?: Box<T>) {} }
          export namespace Shapes { export class Circle {} }
          export default class {}`,
      },
    );
    const sampled = some(values);
    for (const { order, local } of sampled) {
      const made = [order.at, order.box, order.box.first, order.circle, order.hidden, order.option, local];
      expect([...made.map((each) => each.constructor), order.kind]).toEqual([
        Point,
        Box,
        Box,
        Shapes.Circle,
        Hidden,
        Option,
        Local,
        Point,
      ]);
      expect([order.at.x >= 0, order.box.first.first, local.next !== null]).toEqual([true, "x", true]);
      expect(order.box.others.list.every((box) => box instanceof Box)).toBe(true);
    }
    expect(sampled.some(({ order, local }) => order.at.y === 5 && local.next)).toBe(true);
    expect(all(failures).map(({ code }) => code)).toEqual([1, 2]);
    expect(runProperty({ seed: 1 }, secrets, ({ n }) => n < 3).report).toContain("new Secret(3)");
  });
});

test("overrides reach fields at any depth, and rescue those that cannot be derived", async () => {
  const { users, shapes } = await derived(`
    interface User { age: number; nick?: string; home?: { zip: string; city: string } | null; pets: { legs: number }[]; key: WeakRef<object> | 1 }
    export const users = gen.of<User>({
      age: gen.int(0, 120), nick: gen.constant("n"), home: { zip: gen.constant("z") }, pets: { legs: gen.constant(4) }, key: gen.constant(1),
    });
    export const shapes = gen.of<{ k: "circle"; r: number } | { k: "dot" }>({ r: gen.constant(2) });`);
  const sampled = some(users);
  for (const { age, nick, home, pets, key } of sampled) {
    expect([Number.isInteger(age) && age >= 0 && age <= 120, nick, home?.zip ?? "z", key]).toEqual([true, "n", "z", 1]);
    expect(pets.every(({ legs }) => legs === 4)).toBe(true);
  }
  expect(new Set(sampled.map(({ home }) => home && typeof home.city))).toEqual(new Set([undefined, null, "string"]));
  expect(all(shapes)).toEqual([{ k: "dot" }, { k: "circle", r: 2 }]);
});

test("gen.register holds for each use of its type in its own file", async () => {
  const { early, uses, points, others } = await derived(
    `import type { Email, Name, Point, Role } from "./model";
    export { others } from "./other";
    export const early = gen.of<{ mail: Email }>();
    gen.register<Email>(gen.constant("e" as Email));
    gen.register<Name>(gen.constant("n"));
    gen.register<Role>(gen.constant("b"));
    gen.register<Point>(gen.of<Point>().map(({ x }) => ({ x: (x + 1) as 1 })));
    interface Box<A, B> { a: A; b: B }
    interface Uses {
      mail: Email; maybe?: Email | null; checked: Email & { checked: true }; map: Map<Email, Name[]>; role?: Role; either: Role | 0;
      name: Name; nullable: Name | null; record: Record<"k", Name>; box: Box<Name, string>; pair: [Name, string]; plain: string;
    }
    export const uses = gen.of<Required<Pick<Uses, "role">> & Uses>();
    export const points = gen.of<[Point, Point & { y: 0 }]>();`,
    {
      "model.ts": `export type Email = string & { __brand: "Email" }; export type Name = string;
        export type Role = "a" | "b"; export interface Point { x: 1 }`,
      "other.ts":
        'import { gen } from "proptest"; import type { Role } from "./model"; export const others = gen.of<Role>();',
    },
  );
  expect(all(early)).toEqual([{ mail: "e" }]);
  const sampled = some(uses);
  const seen = (select) => [...new Set(sampled.flatMap(select))].filter((each) => each !== null && each !== undefined);
  expect(seen((u) => [u.mail, u.maybe, u.checked, ...u.map.keys()])).toEqual(["e"]);
  expect(seen((u) => [u.name, u.nullable, u.record.k, u.box.a, u.pair[0], ...[...u.map.values()].flat()])).toEqual([
    "n",
  ]);
  expect(seen((u) => [u.role, u.either]).sort()).toEqual([0, "b"]);
  for (const select of [(u) => u.plain, (u) => u.box.b, (u) => u.pair[1]])
    expect(seen(select).length).toBeGreaterThan(20);
  expect(all(points)).toEqual([[{ x: 2 }, { x: 2, y: 0 }]]);
  expect(all(others)).toEqual(["a", "b"]);
});

test("JSDoc tags narrow fields and aliases", async () => {
  const { tagged, dice } = await derived(`
    /** @format uuid */
    type Id = string;
    interface Tagged {
      /**
       * The age.
       * @minimum 18 (adults only)
       * @maximum 120
       * @integer
       */
      age: number;
      /** @exclusiveMinimum 0 @maximum 1 */ share?: number | null;
      /** @minLength 2 @maxLength 3 */
      code: string;
      /** @pattern ^[a-c]+@x y\\d$ */
      odd: string;
      /** @format email */
      mail: string;
      /** @minItems 1 @maxLength 2 @minimum 7 */
      list: number[];
      /** @minimum 5 @maximum 6 */
      big: bigint;
      ids: (Id | null)[]; /** @minimum 1000 */
      free: number;
    }
    export const tagged = gen.of<Readonly<Tagged>>();
    export const dice = gen.of<{ /** @integer @minimum 1 @maximum 6 */ n: number }>();`);
  const sampled = some(tagged);
  for (const { age, share, code, odd, mail, list, big, ids } of sampled) {
    expect(Number.isInteger(age) && age >= 18 && age <= 120 && (share ?? 1) > 0 && (share ?? 1) <= 1).toBe(true);
    expect(`${code.length} ${list.length} ${big} ${list.every((n) => n >= 7)}`).toMatch(/^[23] [12] [56] true$/);
    expect(odd).toMatch(/^[a-c]+@x y\d$/);
    expect(mail).toMatch(/^[^@]+@[^@]+\.[a-z]+$/);
    for (const id of ids) expect(String(id)).toMatch(/^(null|[\da-f-]{36})$/);
  }
  expect(sampled.some(({ free }) => free < 1000)).toBe(true);
  expect(all(dice).map(({ n }) => n)).toEqual([1, 2, 3, 4, 5, 6]);
});

test("what cannot be derived is an error with its line, its path and a way out", async () => {
  const cases = [
    ["gen.of<never>()", /main\.ts:12: gen\.of cannot derive never: its type is never/],
    [
      "gen.of<User>()",
      /main\.ts:13: gen\.of cannot derive User\.address\.zip: .*never.*gen\.register.*gen\.of<User>\(\{/s,
    ],
    ["(<T,>() => gen.of<{ list: T[] }>())()", /\.list\[\]: T is an open type parameter/],
    ["(<T,>() => gen.of<Partial<T>>())()", /open type parameter/],
    ["(<T,>() => gen.of<{ [K in keyof T]: 1 }>())()", /open type parameter/],
    ["gen.of<<T>(x: T) => T>()", /\(\): T is an open type parameter/],
    ["gen.of<{ one?: Single | null }>()", /\.one: the class Single has a private or protected constructor/],
    ["gen.of<Base>()", /Base is abstract/],
    ["gen.of<Made>()", /Made: the class Inner cannot be reached from here\.\nExport it/],
    ["gen.of<{ a: { b?: Lost | string } }>()", /\.a\.b: the type Lost does not resolve/],
    ["gen.of<Map<string, Nowhere[]>>()", /the type Nowhere does not resolve/],
    ["gen.of<keyof Lost>()", /the type Lost does not resolve/],
    ["gen.of<Lost extends string ? 1 : 2>()", /the type Lost does not resolve/],
    ["gen.of<Heir>()", /Heir: the type Lost does not resolve/],
    ["gen.of<typeof lost>()", /does not resolve/],
    ['gen.of<import("shorthand").Thing>()', /does not resolve/],
    ["gen.of<{ a: Vague }>()", /\.a: the type Vague does not resolve/],
    ["gen.of<Ring>()", /Ring\.next: each value would have to hold another/],
    ["gen.of<Nest<1>>()", /grows without end/],
    ["gen.of<{ node: HTMLElement }>()", /\.node: HTMLElement is made by the platform/],
    ["gen.of<{ a: 1 } & { a: 2 }>()", /no values/],
    ["gen.of<{ /** @minimum 1 */ a: string }>()", /\.a: @minimum 1 does not apply to its type/],
    ["gen.of<{ /** @minimum low */ a: number }>()", /\.a: @minimum low needs a number/],
    ["gen.of<{ /** @format colour */ a: string }>()", /\.a: @format colour needs one of/],
    ["gen.of<{ /** @minimum 2 @maximum 1 */ a: number }>()", /\.a: no number lies within its limits/],
    ["gen.of<{ age: number }>({ aeg: gen.int() })", /no field "aeg" to override\. Did you mean "age"/],
    ["gen.of<{ age: number }>({ age: 5 })", /\.age must be a generator, not 5/],
    ['gen.of<{ k: "a" } | { k: "b"; n: 1 }>({ k: gen.constant("a") })', /\.k tells the members of a union apart/],
    ["gen.of()", /gen\.of<Type>\(\)/],
  ];
  const { attempts } = await derived(
    `import type { Lost } from "./lost";
    import type { Made } from "./made"; import type { Vague } from "shorthand";
    interface User { address: { zip: never } }
    class Single { private constructor() {} }
    abstract class Base {}
    interface Heir extends Lost { a: 1 }
    interface Ring { next: Ring }
    type Nest<T> = { inner?: Nest<T[]>; value: T };
    declare const lost: Lost;
    export const attempts = [\n${cases.map(([code]) => `() => ${code},\n`).join("")}];`,
    { "made.ts": "class Inner {}\nexport type Made = Inner;", "ambient.d.ts": 'declare module "shorthand";' },
  );
  for (const [i, [code, message]] of cases.entries()) expect.soft(attempts[i], code).toThrow(message);
});

test.each([
  ["gen.register<string>(gen.ascii());", /holds only within its file/],
  ["gen.register<Lost>(gen.ascii()); gen.of<1>();", /Lost does not resolve/],
  ["gen.register<string>(gen.ascii()); gen.register<string>(gen.ascii()); gen.of<1>();", /registers that type already/],
])("a registration that could do nothing is an error: %s", async (code, message) => {
  await expect(derived(code)).rejects.toThrow(message);
});

describe("a project's configuration", () => {
  const main = 'import { gen } from "proptest"; import type { A } from "@app/a"; export const values = gen.of<A>();';

  test("may be written for TypeScript 4, with baseUrl, extends, ambient types and no strictness", async () => {
    const { values } = await load(
      withPackages({
        "config/base.json": `{ // old
          "compilerOptions": { "target": "es5", "module": "commonjs", "moduleResolution": "node", "lib": ["es5"], "strict": false,
            "importsNotUsedAsValues": "remove", "suppressImplicitAnyIndexErrors": true, "baseUrl": "../src", "paths": { "@app/*": ["./*"] }, } }`,
        "tsconfig.json": '{ "extends": "./config/base.json" }',
        "main.ts": main,
        "src/a.ts": 'import type { B } from "deep/b"; export interface A { b: B | null; g: Global }',
        "src/deep/b.ts": "export type B = 1;",
        "src/globals.d.ts": "type Global = 2;",
        "src/more.ts": 'export {};\ndeclare module "./a" { interface A { added: 3 } }',
      }),
    );
    expect(all(values)).toEqual([null, 1].map((b) => ({ b, g: 2, added: 3 })));
  });

  test("may only refer to others", async () => {
    const { values } = await load(
      withPackages({
        "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
        "tsconfig.app.json": '{ "compilerOptions": { "paths": { "@app/*": ["./src/*"] } } }',
        "main.ts": main,
        "src/a.ts": "export type A = 1;",
      }),
    );
    expect(all(values)).toEqual([1]);
  });
});

test("the members of an intersection all hold, where the compiler leaves them apart", async () => {
  const { sized, collections, generic, classes, same, refusals } = await derived(`
    class Animal { legs = 4 }
    class Dog extends Animal { barks = true }
    class Tagged<T> { constructor(readonly a: T & { id: 1 }) {} }
    class Sure<T> { constructor(readonly a: NonNullable<T>) {} }
    export const sized = gen.of<[
      string & { length: 3 }, boolean[] & { length: 2 | 4 }, Uint8Array & { length: 5 }, Set<number> & { size: 2 },
      string[] & { 2: string | number }, [...(1 | 2)[], 3 | 4] & (2 | 3)[],
    ]>();
    export const collections = gen.of<[Map<1 | 2, { a: 1 }> & Map<2 | 3, { b: 2 }>, Set<1 | 2> & ReadonlySet<2 | 3>]>();
    export const generic = gen.of<[Tagged<{ b: 2 }>, Sure<1 | null | undefined>]>();
    export const classes = gen.of<Animal & Dog>();
    export const same = [gen.of<Record<string, string> & { a: "x" | "y" }>(), gen.of<{ [key: string]: string; a: "x" | "y" }>()];
    export const refusals = [() => gen.of<Record<string, string> & { id: number }>(), () => gen.of<Date & (() => 1)>()];`);
  for (const [text, flags, bytes, set, list, tuple] of some(sized)) {
    expect(tuple.join("")).toMatch(/^2*3$/);
    expect([text.length, [...bytes].length, [...set].length]).toEqual([3, 5, 2]);
    expect([...flags].map((each) => typeof each).join()).toMatch(/^boolean,boolean(,boolean,boolean)?$/);
    expect(new Set([...list].map((each) => typeof each))).toEqual(new Set(["string"]));
  }
  const unique = (values) => [...new Set(values.map((value) => JSON.stringify(value)))];
  expect(unique(some(collections).flatMap(([map, set]) => [...map, ...set])).sort()).toEqual([
    "2",
    '[2,{"a":1,"b":2}]',
  ]);
  expect(unique(some(generic))).toEqual(['[{"a":{"b":2,"id":1}},{"a":1}]']);
  expect(classes.example(1)).toEqual({ legs: 4, barks: true });
  expect(some(same[0])).toEqual(some(same[1]));
  expect(refusals[0]).toThrow(/\.id: no value meets all the types/);
  expect(refusals[1]).toThrow(/no function can be made/);
});
