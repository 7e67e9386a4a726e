import { actionsOf, gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { stepsOf } from "./support.js";

describe("t.pool", () => {
  test("the report names each thing by the step that made it", () => {
    const result = runProperty({ seed: 1 }, (t) => {
      const [disks, ends] = [t.pool(), t.pool()];
      disks.add("disk");
      t.repeat({
        pipe: () => [`${disks.pick()} in`, "out"].forEach(ends.add),
        join: () => `${ends.take("from")}, ${ends.take()}` !== "disk in, out",
      });
    });
    expect(stepsOf(result)).toBe("1. pipe(initial[1])\n2. join(from = pipe#1, pipe#1[2])");
    expect(result.failure.inputs).toEqual(["pipe", "initial[1]", "join", "pipe#1", "pipe#1[2]"]);
  });

  test("deleting a step leaves the others with their things", () => {
    const runs = [];
    runProperty({ seed: 1, shrink: 12 }, (t) => {
      const [things, run] = [t.pool(), { made: [], used: [] }];
      const ids = gen.int({ min: 0, max: 2 ** 40, distribution: "uniform" }).noShrink();
      things.add(-1);
      const make = () => things.add(run.made[run.made.push(t.draw(ids)) - 1]);
      t.repeat({ make }, { steps: { min: 1, max: 30 } });
      run.used.push(things.pick());
      runs.push(run);
      return new Set(run.made).size < 20 || run.made.indexOf(run.used[0]) < 15 || run.used[0] === run.made.at(-1);
    });
    const first = runs.findIndex(
      ({ made, used }) => new Set(made).size >= 20 && made.indexOf(used[0]) >= 15 && used[0] !== made.at(-1),
    );
    const [{ made, used }, ...attempts] = runs.slice(first);
    const moved = attempts.filter((run) => run.made.includes(used[0]) && run.made[0] !== made[0]);
    expect(moved.length).toBeGreaterThan(0);
    for (const run of moved) expect(run.used).toEqual(used);
  });

  test("an empty pool skips the step, which puts back what it took; a small machine is proved", () => {
    const ends = new Set();
    const result = runProperty((t) => {
      const things = t.pool();
      things.add("a");
      t.repeat({ add: () => things.add("b"), merge: () => things.add(things.take() + things.take()) }, { steps: 2 });
      ends.add(`${things.size}: ${[...things]}`);
    });
    expect(result.status).toBe("proved");
    expect([...ends].sort()).toEqual(["1: a", "1: ab", "1: ba", "2: a,b", "3: a,b,b"]);
  });
});

describe("weights and the table of actions", () => {
  test("actions keep their shares, and one of weight 0 is left out", () => {
    const actions = { rare() {}, common() {}, off: () => false };
    const { statistics, warnings } = runProperty({ seed: 1 }, (t) =>
      t.repeat(actions, { weights: { common: 4, off: 0 } }),
    );
    expect(statistics[0].rows.map(({ label, percent }) => [label, Math.round(percent / 10)])).toEqual([
      ["common", 8],
      ["rare", 2],
    ]);
    expect(warnings).toEqual([]);
  });

  test("runs and skips are counted, and an action that never ran draws a warning", () => {
    const body = (t) => t.repeat({ fine() {}, stuck: () => t.discard() }, { steps: 2 });
    const { statistics, warnings } = runProperty(body);
    const rows = [
      { label: "fine", count: 5, skipped: 0, percent: 100 },
      { label: "stuck", count: 0, skipped: 2, percent: 0 },
    ];
    expect(statistics).toEqual([{ kind: "actions", name: "Actions", total: 5, rows, others: 0 }]);
    expect(warnings).toEqual([expect.stringMatching(/^The action "stuck" never ran.*idleAction/)]);
    expect(runProperty({ warnings: { idleAction: "fail" } }, body).status).toBe("failed");
  });
});

describe("set-up and tear-down", () => {
  class Logged {
    constructor(log) {
      this.log = log;
    }
    async setUp() {
      await null;
      this.log.push("up");
    }
    act() {
      this.log.push("act");
      return false;
    }
    check() {
      this.log.push("check");
    }
    tearDown(t) {
      this.log.push(`down ${t.failed}`);
    }
  }
  const hooks = { setUp: "setUp", tearDown: "tearDown" };

  test("run around the steps of every case, and t.failed tells how it went", async () => {
    const logs = new Set();
    await runProperty(async (t) => {
      const log = [];
      t.cleanup(() => logs.add(log.join()));
      await t.repeat({ ...actionsOf(new Logged(log), hooks), ...actionsOf(new Logged(log), hooks) }, { steps: 1 });
    });
    expect([...logs]).toEqual(["up,up,check,down false,down false", "up,up,check,act,down true,down true"]);
  });

  test("are actions unless they are named", () => {
    expect([new Logged()].map(actionsOf).map(Object.keys)).toEqual([["setUp", "act", "tearDown"]]);
  });
});

test.each([
  [(t) => t.pool([1]), /takes no argument/],
  [(t) => t.pool().pick(() => true), /label must be a string/],
  [(t) => t.repeat({ read() {} }, { weights: { raed: 2 } }), /Did you mean "read"/],
  [(t) => t.repeat({ a() {} }, { weights: { a: -1 } }), /weight of "a" must be a number, 0 or more/],
  [(t) => t.repeat({ a() {} }, { weights: { a: 0 } }), /at least one weight/],
  [() => actionsOf({ a() {} }, { setUp: "b" }), /setUp must be the name of one of/],
  [() => actionsOf({ a() {} }, { setup: "a" }), /Did you mean "setUp"/],
])("misuse is an error: %s", (body, message) => {
  expect(() => runProperty(body)).toThrow(message);
});
