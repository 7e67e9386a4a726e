import { gen, runProperty } from "proptest";
import { afterEach, describe, expect, test, vi } from "vitest";

const stepsOf = ({ report }) => report.match(/Counterexample:\n(.*?)\n\n/s)[1].replace(/^ {2}/gm, "");
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Every order that a proof of `race` logs. */
async function ordersOf(race, run = runProperty) {
  const orders = [];
  const { status } = await run(async (t) => {
    const log = [];
    await race(t.scheduler(), (event) => log.push(event));
    orders.push(log.join(""));
  });
  expect(status).toBe("proved");
  return orders.sort();
}

const THREE = ["abc", "acb", "bac", "bca", "cab", "cba"];

afterEach(() => vi.useRealTimers());

describe("orders", () => {
  const three = (work) => (s, log) => {
    for (const name of "abc") s.schedule(work(name)).then(log);
    return s.waitAll();
  };

  test("three promises settle in each of six orders", async () => {
    expect(await ordersOf(three(async (name) => name))).toEqual(THREE);
  });

  test("real timers inside a task change nothing", async () => {
    expect(await ordersOf(three((name) => sleep(Math.random() * 4).then(() => name)))).toEqual(THREE);
  });

  test("fake timers do not stop it", async () => {
    vi.useFakeTimers();
    expect(await ordersOf(three(async (name) => name))).toEqual(THREE);
  });

  test.each([[["setImmediate"]], [["setImmediate", "MessageChannel"]]])(
    "turns come in order, and after all microtasks, without %s",
    async (missing) => {
      vi.spyOn(process, "getBuiltinModule").mockImplementation((name) =>
        name === "timers" ? undefined : { performance },
      );
      for (const name of missing) vi.stubGlobal(name, undefined);
      vi.resetModules();
      const { afterMicrotasks } = await import("../../src/lib/base/clock.ts").finally(() => {
        vi.unstubAllGlobals();
        vi.restoreAllMocks();
      });
      const log = [];
      const turn = (name) => new Promise((resolve) => afterMicrotasks(() => resolve(log.push(name))));
      const turns = Promise.all([turn("a"), turn("b")]);
      for (let hop = 0; hop < 200; hop++) await null;
      log.push("microtasks");
      await turns;
      await turn("c");
      expect(log).toEqual(["microtasks", "a", "b", "c"]);
    },
  );

  test("two strands interleave in every way, however many awaits lie between their tasks", async () => {
    const orders = await ordersOf((s, log) => {
      const strand = async (name) => {
        for (let i = 0; i < 3; i++) {
          log(await s.schedule(Promise.resolve(name)));
          for (let hop = 0; hop < 200; hop++) await null;
        }
      };
      return s.waitFor(Promise.all([strand("0"), strand("1")]));
    });
    const all = Array.from({ length: 64 }, (_, bits) => bits.toString(2).padStart(6, "0"));
    expect(orders).toEqual(all.filter((order) => order.replaceAll("0", "").length === 3));
  });

  test("a scheduled function is called at its turn", async () => {
    const orders = await ordersOf((s, log) => {
      for (const name of "abc") s.schedule(() => log(name));
      return s.waitAll();
    });
    expect(orders).toEqual(THREE);
  });

  test("a wrapped function may call another", async () => {
    const orders = await ordersOf((s, log) => {
      const inner = s.scheduleFunction(async () => "i");
      const outer = s.scheduleFunction(async () => log(await inner()));
      outer().then(() => log("o"));
      s.schedule(() => log("x"));
      return s.waitAll();
    });
    expect(orders).toEqual(["iox", "ixo", "xio"]);
  });

  test("waitFor stops at its promise, and several may wait at once", async () => {
    const orders = await ordersOf(async (s, log) => {
      const [a, b] = ["a", "b"].map((name) => s.schedule(Promise.resolve(name)).then(log));
      await Promise.all([s.waitFor(a).then(() => log("!")), s.waitFor(b)]);
    });
    expect(orders).toEqual(["a!b", "ba!"]);
  });

  test("random runs find a task that is overtaken thirty times", async () => {
    const { status } = await runProperty({ seed: 1, shrink: false }, gen.int(), async (_, t) => {
      const s = t.scheduler();
      let ticks = 0;
      const late = s.schedule(() => ticks);
      await s.waitFor(
        (async () => {
          while (ticks < 30) await s.schedule(() => ticks++);
        })(),
      );
      return (await s.waitFor(late)) < 30;
    });
    expect(status).toBe("failed");
  });
});

test("values, errors, arguments and this pass through", async () => {
  const { report } = await runProperty(async (t) => {
    const s = t.scheduler();
    const object = { base: 1 };
    object.add = s.scheduleFunction(function (n) {
      return this.base + n;
    });
    t.cleanup(() => object.add(0));
    expect(await s.waitFor(object.add(2))).toBe(3);
    await expect(s.waitFor(s.schedule(Promise.reject(new Error("late"))))).rejects.toThrow("late");
    await expect(s.waitFor(s.scheduleFunction(() => JSON.parse("{"))())).rejects.toThrow(SyntaxError);
  });
  expect(report).toBe("");
});

test("an interleaving shrinks to the same timeline on every seed", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const result = await runProperty({ seed }, gen.array(gen.string(), { min: 2 }), async (queries, t) => {
      const s = t.scheduler();
      const search = s.scheduleFunction(async (page) => page * 10, "search");
      let shown;
      for (const page of queries.keys()) search(page).then(() => (shown = page));
      t.note("all sent");
      await s.waitAll();
      return shown === queries.length - 1;
    });
    expect(stepsOf(result).split("\n"), `seed ${seed}`).toEqual([
      '["", ""]',
      "Timeline:",
      "┌   #1 search(0)",
      "│ ┌ #2 search(1)",
      "│ │ // all sent",
      "│ └ #2 search(1) → 10",
      "└   #1 search(0) → 0",
    ]);
    expect(result.failure).toMatchObject({ flaky: false, inputs: [["", ""], "#2 search", "#1 search"] });
  }
});

test("a long hidden value is not shown in the timeline", async () => {
  const result = await runProperty(gen.string({ min: 300 }).hidden(), async (password, t) => {
    const s = t.scheduler();
    return (await s.waitFor(s.scheduleFunction(() => 401, "login")(password))) === 200;
  });
  expect(result.report).toContain('└ #1 login("<hidden>") → 401');
});

test("a state machine can drive a scheduler", async () => {
  const { failure } = await runProperty({ seed: 1 }, async (t) => {
    const s = t.scheduler();
    let [count, calls] = [0, 0];
    const read = s.scheduleFunction(() => count, "read");
    const increment = () => void read(calls++).then((before) => (count = before + 1));
    await t.repeat({ increment, settle: () => s.waitAll() });
    await s.waitAll();
    return count === calls;
  });
  expect(failure.inputs).toEqual(["increment", "increment", "#1 read", "#2 read"]);
});

describe("when nothing moves", () => {
  const quick = { deadlockAfter: 20 };

  test("a deadlock fails the case, with the order that led to it", async () => {
    const { failure } = await runProperty(async (t) => {
      const s = t.scheduler(quick);
      const tails = {};
      const withLock = (name, work) => (tails[name] = Promise.resolve(tails[name]).then(work));
      const both = (a, b) => withLock(a, () => s.schedule(Promise.resolve(), a).then(() => withLock(b, () => {})));
      await s.waitFor(Promise.all([both("x", "y"), both("y", "x")]));
    });
    expect(failure).toMatchObject({ flaky: false, inputs: ["#1 x", "#2 y"] });
    expect(failure.message).toMatch(/^Deadlock: No task is left to release/);
  });

  test("waitFor outlasts work that is not scheduled", async () => {
    const { status } = await runProperty(async (t) => {
      const s = t.scheduler();
      await s.waitFor(sleep(5).then(() => s.schedule(sleep(5))));
    });
    expect(status).toBe("proved");
  });

  test.each([
    [(s) => void s.schedule(Promise.resolve(), "save"), /ended before #1 save had been released/],
    [(s) => void s.waitFor(new Promise(() => {})), /Is an await missing/],
    [(s) => s.schedule(Promise.resolve(), "save"), /Nothing has released #1 save/],
    [
      (s) => s.waitFor(s.schedule(sleep(0).then(() => s.schedule(sleep(0))))),
      /turn of #1 promise.*only the operations/,
    ],
    [(s) => s.schedule(1), /must be a promise or a function/],
    [(s) => s.scheduleFunction(Promise.resolve()), /must be a function/],
    [(s) => s.waitFor(async () => {}), /must be a promise/],
    [(_, t) => t.scheduler({ deadlockAfter: 0 }), /above 0/],
  ])("misuse is an error: %s", async (use, message) => {
    await expect(runProperty(async (t) => await use(t.scheduler(quick), t))).rejects.toThrow(message);
  });
});
