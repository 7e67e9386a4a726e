import { check, type Gen, gen, property, suite } from "proptest";
import { expectTypeOf } from "vitest";

expectTypeOf(gen.bool().flatMap((b) => (b ? gen.int() : gen.string()))).toEqualTypeOf<Gen<number | string>>();
expectTypeOf(gen.bool().flatMap<number | string>(() => gen.int())).toEqualTypeOf<Gen<number | string>>();
expectTypeOf(gen.int().flatMap(gen.constant)).toEqualTypeOf<Gen<number>>();
expectTypeOf([[1], [2]].map(gen.pick)).toEqualTypeOf<Gen<number>[]>();

property("destructured", ({ draw }) => draw(gen.int()) > 0);
property("narrowed", gen.option(gen.int()), (n, t) => (n === undefined ? t.discard() : n > 0));
suite.skip("skipped", { runs: 5 }, () => {});

// @ts-expect-error the values go in a list
gen.pick("a", "b");
// @ts-expect-error it is flatMap
gen.int().chain(gen.constant);
// @ts-expect-error the settings come first
check(gen.int(), () => true, { runs: 5 });
