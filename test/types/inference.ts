import { check, type Gen, gen, property, prove, type RunResult, runProperty, type TestContext } from "proptest";
import { expectTypeOf } from "vitest";

const user = gen.record({ id: gen.int(), role: gen.pick(["admin", "guest"]), tags: gen.array(gen.string()) });
expectTypeOf(user.example()).toEqualTypeOf<{ id: number; role: "admin" | "guest"; tags: string[] }>();
expectTypeOf(gen.tuple(gen.bool(), gen.bigint(), gen.date())).toEqualTypeOf<Gen<[boolean, bigint, Date]>>();
expectTypeOf(gen.oneOf(gen.constant("a"), gen.float())).toEqualTypeOf<Gen<"a" | number>>();
expectTypeOf(gen.option(gen.int()).filter((n) => n !== undefined)).toEqualTypeOf<Gen<number>>();
expectTypeOf(gen.int().flatMap((n) => gen.constant(n).map(String))).toEqualTypeOf<Gen<string>>();

property("values, then t", gen.int(), gen.string(), (n, s, t) => {
  expectTypeOf(n).toEqualTypeOf<number>();
  expectTypeOf(s).toEqualTypeOf<string>();
  expectTypeOf(t).toEqualTypeOf<TestContext>();
  expectTypeOf(t.draw(gen.bool())).toEqualTypeOf<boolean>();
});
property("only t", (t) => void expectTypeOf(t).toEqualTypeOf<TestContext>());
property.only("settings", { runs: 5, examples: [[1]] }, gen.int(), async (n) => n > 0);
prove("fewer parameters than values", gen.bool(), gen.bool(), (a: boolean) => a);

// @ts-expect-error an example of the wrong type
property("wrong example", { examples: [["1"]] }, gen.int(), () => true);
// @ts-expect-error a parameter of the wrong type
property("wrong parameter", gen.int(), (s: string) => s === "");
// @ts-expect-error a number is no verdict
property("wrong verdict", gen.int(), (n) => n);
// @ts-expect-error an unknown setting
property("wrong setting", { run: 5 }, gen.int(), () => true);

expectTypeOf(runProperty(gen.int(), (n) => n > 0)).toEqualTypeOf<RunResult<[number]>>();
expectTypeOf(runProperty({ seed: 1 }, gen.int(), async () => {})).toEqualTypeOf<Promise<RunResult<[number]>>>();
expectTypeOf(check(gen.int(), () => true)).toBeVoid();
expectTypeOf(check(gen.int(), async () => true)).toEqualTypeOf<Promise<void>>();
