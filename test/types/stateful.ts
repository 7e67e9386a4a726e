import { actionsOf, gen, property, type TestContext } from "proptest";
import { expectTypeOf } from "vitest";

class Counter {
  count = 0;
  add(t: TestContext): void {
    this._set(this.count + t.draw(gen.int()));
  }
  _set(count: number): void {
    this.count = count;
  }
  check(): boolean {
    return Number.isInteger(this.count);
  }
}

class Remote {
  ping(): void {}
  async check(): Promise<void> {}
}

property("t.repeat is a promise only if something in it is", (t) => {
  expectTypeOf(t.repeat({ a() {}, b: () => [].length })).toBeVoid();
  expectTypeOf(t.repeat({ a() {}, async b() {} })).toEqualTypeOf<Promise<void>>();
  expectTypeOf(t.repeat({ a() {} }, { invariant: async () => true, steps: 3 })).toEqualTypeOf<Promise<void>>();
  expectTypeOf(t.repeat(actionsOf(new Counter()), { steps: { max: 3 } })).toBeVoid();
  expectTypeOf(t.repeat({ ...actionsOf(new Remote()), a() {} })).toEqualTypeOf<Promise<void>>();
  t.repeat({ a: (inner) => expectTypeOf(inner).toEqualTypeOf<TestContext>() });
  t.repeat({ a: () => t.discard() }, { invariant: (inner) => inner.draw(gen.bool()) });

  // @ts-expect-error an action draws its own arguments
  t.repeat({ add(_amount: number) {} });
  // @ts-expect-error an unknown option
  t.repeat({ a() {} }, { step: 3 });
  // @ts-expect-error a helper is no action
  actionsOf(new Counter())._set;
});

property("the scheduler keeps types", async (t) => {
  const s = t.scheduler();
  expectTypeOf(s.schedule(Promise.resolve(1))).toEqualTypeOf<Promise<number>>();
  expectTypeOf(s.schedule(async () => "")).toEqualTypeOf<Promise<string>>();
  expectTypeOf(s.scheduleFunction(async (key: string, n?: number) => key.length === n)).toEqualTypeOf<
    (key: string, n?: number) => Promise<boolean>
  >();
  expectTypeOf(await s.waitFor(Promise.all([s.schedule(() => 1)]))).toEqualTypeOf<[number]>();
  // @ts-expect-error a value is not work
  s.schedule(1);
});
