import assert from "node:assert/strict";
import { actionsOf, check, claim, gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { behavesAsQueue } from "../../fixtures/stateful/queue-model.ts";
import { stepsOf } from "./support.js";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);

describe("finding and shrinking", () => {
  test("the ring buffer shrinks to its shortest sequence on every seed", () => {
    for (const seed of seeds(30)) {
      const { failure } = runProperty({ seed }, (t) => behavesAsQueue(4, t));
      const steps = failure.inputs.filter((input) => typeof input === "string");
      expect(steps.join(), `seed ${seed}`).toBe("push,push,push,push,shift,push");
    }
  });

  test("its capacity shrinks with the sequence", () => {
    for (const seed of seeds(100)) {
      const { failure } = runProperty({ seed }, gen.int(1, 8), behavesAsQueue);
      expect(failure.inputs, `seed ${seed}`).toEqual([2, "push", 0, "push", 0, "shift", "push", 0]);
    }
  });

  test("an action or an invariant may return a claim", () => {
    const failing = () => claim.test("sorted", false);
    expect(runProperty((t) => t.repeat({ failing })).report).toContain("sorted");
    expect(runProperty((t) => t.repeat({ idle() {} }, { invariant: failing })).report).toContain("sorted");
  });

  test("an action draws from the current state, and the report numbers the steps", () => {
    const result = runProperty({ seed: 1 }, (t) => {
      const names = [];
      t.repeat({
        add: () => names.push(t.draw(gen.string())),
        remove() {
          t.assume(names.length > 0);
          const index = t.draw(gen.int(0, names.length - 1), "index");
          t.note(`of ${names.length}`);
          assert(index < 1);
        },
      });
    });
    expect(stepsOf(result)).toBe(['1. add("")', '2. add("")', "3. remove(index = 1)", "   // of 2"].join("\n"));
    expect(result.failure.inputs).toEqual(["add", "", "add", "", "remove", 1]);
  });

  test("a draw after the machine belongs to no step", () => {
    const result = runProperty({ seed: 1 }, (t) => {
      let ticks = 0;
      t.repeat({ tick: () => ticks++ });
      return t.draw(gen.bool(), "last") || ticks === 0;
    });
    expect(stepsOf(result)).toBe("1. tick()\nlast = false");
  });

  test("sequences are long enough for a deep bug", () => {
    const { failure } = runProperty({ seed: 1 }, (t) => {
      let count = 0;
      t.repeat({ up: () => count++, idle() {} }, { invariant: () => count < 40 });
    });
    expect(failure.inputs).toEqual(Array(40).fill("up"));
    expect(failure.message).toBe("The invariant returned false.");
  });

  test("shrinking does not slide from one action's failure to another's", () => {
    for (const seed of seeds(10)) {
      const errors = [];
      const { failure } = runProperty({ seed, onFailure: (_, error) => errors.push(error.message) }, (t) => {
        t.repeat({ a: () => t.draw(gen.int()) < 5, b: () => t.draw(gen.int()) < 5 });
      });
      expect(failure.message).toBe(errors[0]);
      expect(errors[0]).toMatch(/^The action "[ab]" returned false/);
    }
  });

  test("the invariant runs before the first step", () => {
    const { failure } = runProperty((t) => t.repeat({ idle() {} }, { invariant: () => false }));
    expect(failure.inputs).toEqual([]);
  });

  test("a body that catches a step's failure still fails", () => {
    const { status } = runProperty((t) => {
      try {
        t.repeat({ boom: () => assert.fail() });
      } catch {}
    });
    expect(status).toBe("failed");
  });
});

describe("skipping", () => {
  test("assume and discard skip one step, and not the case", () => {
    let after = 0;
    const result = runProperty({ seed: 1 }, (t) => {
      t.repeat({ never: () => t.assume(false), also: () => t.discard(), fine() {} });
      after++;
    });
    expect(result).toMatchObject({ status: "passed", runs: 1000, discards: 0 });
    expect(after).toBe(1000);
  });

  test("a machine in which nothing can run gives up", () => {
    for (const steps of [undefined, 3]) {
      const result = runProperty({ runs: 20 }, (t) => t.repeat({ never: () => t.assume(false) }, { steps }));
      expect(result.status).toBe("gave-up");
      expect(result.report).toContain("no action could run");
    }
  });

  test("a machine that comes to a dead end stops there", () => {
    const { status } = runProperty({ runs: 50 }, (t) => {
      let open = true;
      const close = () => {
        t.assume(open);
        open = false;
      };
      t.repeat({ close }, { steps: 1e9 });
    });
    expect(status).toBe("passed");
  });

  test("a skipped step that changed something is shown", () => {
    const result = runProperty({ seed: 1 }, (t) => {
      let isDirty = false;
      const sly = () => {
        isDirty = true;
        t.discard();
      };
      t.repeat({ sly, look: () => !isDirty });
    });
    expect(stepsOf(result)).toBe("1. sly() // skipped\n2. look()");
  });

  test("a discard in the invariant discards the case", () => {
    const result = runProperty({ runs: 5 }, (t) => t.repeat({ idle() {} }, { invariant: () => t.discard() }));
    expect(result.status).toBe("gave-up");
  });
});

describe("steps", () => {
  test("a bounded machine is proved, over every sequence", () => {
    const seen = [];
    const result = runProperty((t) => {
      let path = "";
      t.repeat({ a: () => (path += "a"), b: () => (path += t.draw(gen.int(0, 1))) }, { steps: 3 });
      seen.push(path);
    });
    const expected = [""];
    for (const path of expected) if (path.length < 3) expected.push(`${path}a`, `${path}0`, `${path}1`);
    expect(seen.sort()).toEqual(expected.sort());
    expect(result.status).toBe("proved");
  });

  test("an unbounded machine is never proved", () => {
    expect(runProperty((t) => t.repeat({ idle() {} })).status).toBe("passed");
  });

  test("random sequences reach both bounds and pass neither", () => {
    const lengths = [];
    check({ seed: 1 }, (t) => {
      let count = 0;
      t.repeat({ a: () => count++, b: () => count++ }, { steps: { min: 5, max: 300 } });
      lengths.push(count);
    });
    expect([Math.min(...lengths), Math.max(...lengths)]).toEqual([5, 300]);
  });
});

describe("async machines", () => {
  test("steps run one after another, skip, and shrink", async () => {
    const result = await runProperty({ seed: 1 }, async (t) => {
      let count = 0;
      const actions = {
        async skip() {
          await null;
          t.discard();
        },
        async add() {
          const before = count;
          await null;
          count = before + t.draw(gen.int(0, 1));
        },
      };
      await t.repeat(actions, { invariant: async () => count < 2 });
    });
    expect(stepsOf(result)).toBe("1. add(1)\n2. add(1)");
  });

  test("a missing await is an error", () => {
    expect(() => check((t) => void t.repeat({ async idle() {} }))).toThrow(/Is an await missing/);
  });

  test("a machine that times out takes no more steps", async () => {
    let steps = 0;
    let resume;
    const hang = () => new Promise((resolve) => (resume = () => resolve(steps++)));
    const { failure } = await runProperty({ timeout: 10, shrink: false }, (t) =>
      t.repeat({ hang }, { steps: { min: 2 } }),
    );
    const pending = resume;
    resume();
    await new Promise((resolve) => setTimeout(resolve));
    expect([failure.message.slice(0, 9), steps, resume]).toEqual(["Timed out", 1, pending]);
  });
});

describe("actionsOf", () => {
  class Base {
    count = 0;
    up(t) {
      this.count += t.draw(gen.int(0, 3));
    }
  }
  class Counter extends Base {
    reset = () => this._set(0);
    get broken() {
      throw new Error("a getter is no action");
    }
    down() {
      this._set(this.count - 1);
    }
    _set(count) {
      this.count = count;
    }
    check() {
      return this.count < 3;
    }
  }

  test("takes inherited methods and function fields, but no helpers", () => {
    expect(Object.keys(actionsOf(new Counter()))).toEqual(["up", "down", "reset"]);
  });

  test("check is the invariant, also beside other actions and another invariant", () => {
    const result = runProperty({ seed: 1 }, (t) => {
      t.repeat({ ...actionsOf(new Counter()), idle() {} }, { invariant: () => true });
    });
    expect(stepsOf(result)).toBe("1. up(3)");
  });
});

test.each([
  [(t) => t.repeat({}), /at least one action/],
  [(t) => t.repeat([() => {}]), /takes its actions as/],
  [(t) => t.repeat({ a: 1 }), /"a" must be a function/],
  [(t) => t.repeat(new (class {})()), /actionsOf\(instance\)/],
  [(t) => t.repeat(actionsOf(class {})), /forget new/],
  [(t) => t.repeat({ a() {} }, { invariants() {} }), /Did you mean "invariant"/],
  [(t) => t.repeat({ a() {} }, { invariant: true }), /invariant must be a function/],
  [(t) => t.repeat({ a() {} }, { invariant: () => 1 }), /neither passes nor fails/],
  [(t) => t.repeat({ a() {} }, { steps: -1 }), /steps must be a whole number/],
  [(t) => t.repeat({ a() {} }, { steps: "3" }), /steps must be a number or/],
  [(t) => t.repeat({ a() {} }, { steps: { min: 3, max: 2 } }), /above max/],
])("misuse is an error: %s", (body, message) => {
  expect(() => runProperty(body)).toThrow(message);
});
