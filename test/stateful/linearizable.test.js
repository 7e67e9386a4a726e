import { runInNewContext } from "node:vm";
import { check, gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { run } from "../../src/lib/base/task.js";
import { refute } from "../../src/lib/case/stateful/linearization.js";
import { countSteps, Db, stepsOf } from "./support.js";

class Plain {
  total = 0;
  add(n) {
    this.total += n;
  }
  get() {
    return this.total;
  }
}

class Racy {
  constructor(db) {
    this.db = db;
  }
  async add(n) {
    await this.db.set("total", (await this.get()) + n);
  }
  get() {
    return this.db.get("total");
  }
}

class Locked extends Racy {
  last = Promise.resolve();
  add(n) {
    const result = this.last.then(() => super.add(n));
    this.last = result.catch(() => {});
    return result;
  }
}

class Retrying extends Locked {
  add(n) {
    return super.add(n).catch(() => super.add(n));
  }
}

const counter = { model: () => new Plain(), calls: { add: [gen.int(1, 2)], get: [] } };
const bodyOf =
  (Real, { faults, ...options } = {}) =>
  (t) =>
    t.linearizable({ real: new Real(t.scheduler().wrap(new Db(), { faults })), ...counter, ...options });

test("a lost update shrinks to three calls, without the faults that it does not need", async () => {
  for (const seed of [1, 2]) {
    const result = await runProperty({ seed }, bodyOf(Racy, { faults: true }));
    expect([countSteps(result), result.report.includes("injected")], result.report).toEqual([3, false]);
  }
});

test("results may come from another realm, as those of a native addon do in Jest", async () => {
  const SOURCE = "(rows) => ({ all: () => rows.map((n) => ({ n, tags: new Map([[n, new Set([new Date(n)])]]) })) })";
  const [foreign, local] = [runInNewContext(SOURCE), new Function(`return ${SOURCE}`)()];
  const against = (rows) =>
    runProperty({ seed: 1, runs: 5 }, (t) =>
      t.linearizable({ real: foreign([1]), model: () => local(rows), calls: { all: [] } }),
    );
  expect(await against([1])).toMatchObject({ report: "" });
  expect((await against([2])).report).toContain("returned [{ n: 1, tags: new Map([[1, new Set([new Date(");
});

test("a race between microtasks is found too, and the report says that no order explains it", async () => {
  class Hasty extends Plain {
    async add(n) {
      this.total = (await this.total) + n;
    }
  }
  const result = await runProperty({ seed: 1 }, bodyOf(Hasty));
  expect(stepsOf(result).split("\n")).toEqual([
    ...["1. add(1)", "2. add(1)", "3. get()", "Timeline:"],
    ...[
      "┌   1. add(1)",
      "│ ┌ 2. add(1)",
      "└ │ 1. add(1) done",
      "  └ 2. add(1) done",
      "┌   3. get()",
      "└   3. get() → 1",
    ],
  ]);
  expect(result.failure.message.split("\n")).toEqual([
    "Not linearizable: no order of the calls explains their results.",
    "The order that gets furthest is 1. add(1), 2. add(1).",
    "3. get() returned 1, but there the model returned 2.",
  ]);
});

test("a call that a fault rejects may or may not count, but not twice", async () => {
  await check({ seed: 1, runs: 100 }, bodyOf(Locked, { faults: true }));
  const result = await runProperty({ seed: 1 }, bodyOf(Retrying, { faults: true }));
  expect(countSteps(result)).toBe(2);
  expect(result.report.match(/failed \w+ taking effect \(injected/g)).toEqual(["failed after taking effect (injected"]);
});

test("a small history is proved, and no more calls overlap than concurrency allows", async () => {
  expect((await runProperty(bodyOf(Locked, { steps: 2 }))).status).toBe("proved");
  expect((await runProperty({ seed: 1, runs: 100 }, bodyOf(Racy, { concurrency: 1 }))).status).toBe("passed");
});

test("a call that never returns is a deadlock", async () => {
  const { report } = await runProperty({ shrink: false }, (t) => {
    t.scheduler({ deadlockAfter: 5 });
    return t.linearizable({ ...counter, real: { add() {}, get: () => new Promise(() => {}) } });
  });
  expect(report).toMatch(/Deadlock: .* a call of t.linearizable has not settled/);
});

test("arguments and results count as they were at the time", async () => {
  const make = () => ({
    items: [],
    add(list) {
      this.items.push(...list.splice(0));
      return this.items;
    },
  });
  await check({ seed: 1, runs: 30 }, (t) =>
    t.linearizable({ real: make(), model: make, calls: { add: [gen.array(gen.int(), { max: 2 })] } }),
  );
});

describe("the search for an order", () => {
  /** Each row is a name, an argument, a result, and the times of the call and of its return. */
  const explains = (model, rows) => {
    const history = rows.map(([name, arg, value, start, end]) => {
      return { title: name, name, args: [arg], start, end, outcome: { ok: !(value instanceof Error), value } };
    });
    return (
      run(
        refute(
          history.sort((a, b) => a.end - b.end),
          model,
        ),
      ) === undefined
    );
  };
  const together = (name, count) => Array.from({ length: count }, (_, i) => [name, i, undefined, i, 50 + i]);

  test("keeps to real time", () => {
    const stale = (start) =>
      explains(counter.model, [
        ["add", 1, undefined, 0, 2],
        ["get", 0, 0, start, 4],
      ]);
    expect([stale(1), stale(3)]).toEqual([true, false]);
  });

  test("compares errors by name", () => {
    const model = () => ({
      pop() {
        throw new TypeError("empty");
      },
    });
    expect(
      [new TypeError("x"), new Error("x"), 1].map((result) => explains(model, [["pop", 0, result, 0, 1]])),
    ).toEqual([true, false, false]);
  });

  test("does not try all the orders of twelve calls", () => {
    let models = 0;
    expect(explains(() => ++models && new Plain(), [...together("add", 11), ["get", 0, -1, 90, 91]])).toBe(false);
    expect(models).toBeLessThan(15_000);
  });

  test.each([
    ["the order of a set", () => ({ items: new Set() }), (self) => self.items],
    ["a closure", () => ((items) => ({ view: () => items }))(new Set()), (self) => self.view()],
    [
      "a private field",
      () =>
        new (class {
          open = 1;
          #items = new Set();
          view() {
            return this.#items;
          }
        })(),
      (self) => self.view(),
    ],
  ])("tells states apart that differ only in %s", (_, make, itemsOf) => {
    const model = () => {
      const self = make();
      const methods = {
        add(n) {
          itemsOf(this).add(n);
        },
        list() {
          return [...itemsOf(this)];
        },
      };
      return Object.setPrototypeOf(self, Object.assign(Object.create(Object.getPrototypeOf(self)), methods));
    };
    expect(explains(model, [...together("add", 6), ["list", 0, [5, 4, 3, 2, 1, 0], 90, 91]])).toBe(true);
  });
});

const shared = new Plain();
test.each([
  [{ calls: {} }, /at least one method/],
  [{ calls: { put: [] } }, /real has no method "put"/],
  [{ calls: { add: gen.int() } }, /calls.add must be a list/],
  [{ calls: { add: [1] } }, /calls.add\[0\] must be a generator/],
  [{ model: new Plain() }, /model must be a function/],
  [{ model: () => ({}) }, /the model has no method/],
  [{ model: () => shared, calls: { get: [] } }, /must give a new object/],
  [{ concurrency: 0 }, /concurrency must be/],
  [{ steps: { min: 1 } }, /steps must be 1 or more, or have such a max/],
])("misuse is an error: %#", async (options, message) => {
  await expect(async () => runProperty({ seed: 1 }, bodyOf(Locked, options))).rejects.toThrow(message);
});

test("a missing await is an error", () => {
  expect(() => runProperty((t) => void bodyOf(Locked)(t))).toThrow(/Is an await missing/);
});
