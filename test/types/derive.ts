import { type } from "arktype";
import type { Plugin as EsbuildPlugin } from "esbuild";
import { type Gen, gen, property, prove, type TestContext } from "proptest";
import forEsbuild from "proptest/esbuild";
import forVite from "proptest/vite";
import { expectTypeOf } from "vitest";
import type { Plugin as VitePlugin } from "vitest/config";
import { z } from "zod";

type Email = string & { __brand: "Email" };
interface User {
  age: number;
  mail: Email;
  nick?: string;
  address: { zip: string } | null;
  pets: { legs: number }[];
}

expectTypeOf(gen.of<User>()).toEqualTypeOf<Gen<User>>();
gen.of<User>({
  age: gen.int(),
  nick: gen.option(gen.string()),
  address: { zip: gen.ascii() },
  pets: { legs: gen.nat() },
});
gen.of<User>({ address: gen.constant(null), pets: gen.array(gen.record({ legs: gen.int() })) });
// @ts-expect-error: the wrong type
gen.of<User>({ age: gen.string() });
// @ts-expect-error: the wrong type, nested
gen.of<User>({ address: { zip: gen.int() } });
// @ts-expect-error: the wrong type for a field that has fields
gen.of<User>({ address: gen.int() });
// @ts-expect-error: no such field
gen.of<User>({ address: { city: gen.string() } });
// @ts-expect-error: not a generator
gen.of<User>({ age: 3 });

gen.register<Email>(gen.email().map((text) => text as Email));
// @ts-expect-error: the wrong type
gen.register<Email>(gen.int());

property.auto("a", (user: User, n: number) => user.age > n);
prove.auto.fails("b", { examples: [[true]] }, async (on: boolean, t: TestContext) => t.assume(on));
// @ts-expect-error: an example of the wrong type
property.auto("c", { examples: [["x"]] }, (on: boolean) => on);

const parsed = z.object({ id: z.int(), size: z.string().transform(Number) });
expectTypeOf(gen.fromSchema(parsed)).toEqualTypeOf<Gen<{ id: number; size: string }>>();
expectTypeOf(gen.fromSchema(type({ id: "number", "tag?": "'a'" }))).toEqualTypeOf<Gen<{ id: number; tag?: "a" }>>();
const literal = gen.fromSchema({
  type: "object",
  properties: { id: { type: ["integer", "null"] }, tags: { type: "array", items: { enum: ["a", "b"] } } },
  required: ["id"],
});
expectTypeOf(literal).toEqualTypeOf<Gen<{ id: number | null; tags?: ("a" | "b")[] }>>();
const loaded: Record<string, unknown> = {};
gen.fromSchema(loaded);
gen.fromSchema(true);
expectTypeOf(gen.fromSchema(JSON.parse("{}")).example()).not.toBeAny();

forEsbuild() satisfies EsbuildPlugin;
forVite() satisfies VitePlugin;
