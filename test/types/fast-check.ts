import { check, type Gen, gen } from "proptest";
import fc, { type Arbitrary } from "proptest/fast-check";
import { test } from "proptest/fast-check/vitest";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const gives =
  <Expected>() =>
  <T>(_: Arbitrary<T>, ..._same: Same<T, Expected> extends true ? [] : [never]) => {};

gives<[number, string]>()(fc.tuple(fc.nat(), gen.string()));
gives<"a" | "b">()(fc.constantFrom("a", "b"));
gives<number | string>()(fc.oneof(fc.nat(), { arbitrary: fc.string(), weight: 2 }));
gives<number | boolean>()(fc.oneof({ maxDepth: 2 }, fc.nat(), gen.bool()));
gives<number | null>()(fc.option(fc.nat()));
gives<number | undefined>()(fc.option(fc.nat(), { nil: undefined }));
gives<{ a: number; b: string }>()(fc.record({ a: fc.nat(), b: fc.string() }));
gives<{ a: number; b?: string }>()(fc.record({ a: fc.nat(), b: fc.string() }, { requiredKeys: ["a"] }));
gives<Record<string, number>>()(fc.dictionary(fc.string(), fc.nat()));
gives<number[]>()(fc.nat().chain((n) => fc.array(fc.constant(n))));
gives<string>()(fc.oneof(fc.nat(), fc.string()).filter((value) => typeof value === "string"));
gives<[number, number]>()(fc.clone(fc.nat(), 2));
gives<Uint8Array<ArrayBuffer>>()(fc.uint8Array({ max: 9, minLength: 1 }));
gives<BigInt64Array<ArrayBuffer>>()(fc.bigInt64Array({ max: 9n }));
gives<{ id: number }[]>()(fc.uniqueArray(fc.record({ id: fc.nat() }), { selector: ({ id }) => id }));

type Tree = number | Tree[];
gives<Tree>()(fc.letrec<{ tree: Tree }>((tie) => ({ tree: fc.oneof(fc.nat(), fc.array(tie("tree"))) })).tree);
gives<unknown[]>()(fc.letrec((tie) => ({ tree: fc.array(tie("tree")) })).tree);
const people = fc.entityGraph({ person: { age: fc.nat() } }, { person: { boss: { arity: "0-1", type: "person" } } });
gives<number | undefined>()(people.map(({ person }) => person[0].boss?.boss?.age));

export const wider: fc.Arbitrary<unknown>[] = [fc.nat(), fc.string()];
export const mixed: Gen<number[]> = gen.array(fc.nat());
check(fc.nat(), (n) => n.toFixed() !== "");

const property = fc.property(fc.nat(), fc.func(fc.nat()), fc.gen(), (n, f, g) => f(n) > g(fc.nat, 9));
const details = fc.check(property, { numRuns: 5, plugins: [fc.timeout(5), fc.beforeEach(() => {})] });
export const found: number | undefined = details.counterexample?.[0];
export const message: string = details.failed ? fc.defaultReportMessage(details) : "";
export const later: Promise<void> = fc.assert(
  fc.asyncProperty(fc.nat(), async () => {}),
  { examples: [[1]] },
);
export const sampled: number[] = fc.sample(fc.nat(), { examples: [1] });

class Push implements fc.Command<{ size: number }, number[]> {
  check = () => true;
  run(model: { size: number }, real: number[]) {
    model.size = real.push(0);
  }
}
fc.property(fc.commands([fc.constant(new Push())]), (steps) =>
  fc.modelRun(() => ({ model: { size: 0 }, real: [] }), steps),
);

test.prop([fc.nat(), fc.string()], { examples: [[1, ""]] })("a list", (n, text) => text.length < n);
test.skipIf(false).concurrent.prop({ n: fc.nat() })("a record", async ({ n }) => n >= 0);
test("a plain test", ({ g }) => g(fc.string).trim());

// @ts-expect-error A sync property cannot wait.
fc.property(fc.nat(), async () => {});
const passing = fc.property(fc.nat(), (n) => n >= 0);
// @ts-expect-error An example has the types of the arbitraries.
fc.assert(passing, { examples: [["a"]] });
// @ts-expect-error The predicate gets a number.
test.prop([fc.nat()])("wrong", (text: string) => text === "");
// @ts-expect-error The check of types can fail.
gives<string>()(fc.nat());
