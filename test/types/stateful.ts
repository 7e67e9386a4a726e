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

class Session {
  async open(): Promise<void> {}
  close(): void {}
  use(): void {}
}

property("pools and hooks", (t) => {
  const names = t.pool<string>();
  expectTypeOf([names.pick(), names.take("name"), ...names]).toEqualTypeOf<string[]>();
  expectTypeOf(t.repeat({ add: () => names.add("") }, { weights: { add: 2 } })).toBeVoid();
  expectTypeOf(t.repeat(actionsOf(new Session(), { setUp: "open" }))).toEqualTypeOf<Promise<void>>();
  // @ts-expect-error no such method
  actionsOf(new Session(), { tearDown: "end" });
  // @ts-expect-error a hook is no action
  actionsOf(new Session(), { tearDown: "close" }).close;
});

class Store {
  async put(_key: string, _value?: number): Promise<void> {}
  async size(): Promise<number> {
    return 0;
  }
}

property("t.linearizable checks the calls against the real object", async (t) => {
  const real = t.scheduler().wrap(new Store(), { faults: true, async: ["put"] });
  expectTypeOf(real).toEqualTypeOf<Store>();
  const model = () => ({ put(_key: string) {}, size: () => 0 });
  await t.linearizable({ real, model, calls: { put: [gen.string(), gen.int()], size: [] }, weights: { put: 2 } });
  await t.linearizable({ real, model, calls: { put: [gen.pick(["a", "b"])] } });
  // @ts-expect-error the key is a string
  await t.linearizable({ real, model, calls: { put: [gen.int()] } });
  // @ts-expect-error no such method
  await t.linearizable({ real, model, calls: { get: [] } });
  // @ts-expect-error the model lacks a method
  await t.linearizable({ real, model: () => ({ put() {} }), calls: { size: [] } });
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
