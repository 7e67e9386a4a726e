import { gen } from "proptest";
import fc from "proptest/fast-check";
import { describe, expect, test } from "vitest";

const failing = (...args) => fc.check(fc.property(...args), { seed: 1 });
const reportOf = (details) => fc.defaultReportMessage(details);

describe("values that change as they are used", () => {
  test("gen draws within the predicate, and shrinks", () => {
    const details = failing(fc.gen(), (g) => g(fc.nat, 50) + g(() => gen.int(5, 9)) < 20);
    expect(details.counterexample[0].values()).toEqual([11, 9]);
    expect(reportOf(details)).toContain("[11, 9]");
    const [g] = fc.sample(fc.gen(), 1);
    expect(new Set([1, 2, 3].map(() => g(fc.uuid))).size).toBe(3);
    const secret = failing(fc.gen(), (g) => !g(() => gen.constant("swordfish").hidden()));
    expect(reportOf(secret)).not.toContain("swordfish");
  });

  test("a report offers no entry of examples that would not run", () => {
    const command = fc.constant({ check: () => true, run() {}, toString: () => "add" });
    const custom = fc.constant({ [fc.toStringMethod]: () => "a user" });
    const offers = (arbitrary) => reportOf(failing(arbitrary, () => false)).includes("entry of examples");
    const described = [fc.commands([command]), fc.gen(), fc.context(), fc.infiniteStream(fc.nat()), custom];
    expect(described.filter(offers)).toEqual([]);
    expect([fc.scheduler(), fc.compareFunc()].map(offers)).toEqual([true, true]);
  });

  test("a context starts empty, and is reported with its lines", () => {
    const details = failing(fc.nat(), fc.context(), (n, context) => {
      context.log(`n is ${n}`);
      return context.size() === 1 && n < 5;
    });
    expect(String(details.counterexample[1])).toBe('{"logs":["n is 5"]}');
    expect(reportOf(details)).toContain("n is 5");
  });

  test("a stream never ends, and is reported as far as it was read", () => {
    const isSmall = (stream) => stream.take(2).every((n) => n < 4);
    expect(reportOf(failing(fc.infiniteStream(fc.nat()), isSmall))).toContain("Stream(4, …)");
    expect(reportOf(failing(fc.infiniteStream(fc.nat(), { noHistory: true }), isSmall))).toContain("Stream(1 read)");
  });

  test("clones of streams and functions agree", () => {
    fc.assert(
      fc.property(fc.clone(fc.infiniteStream(fc.nat()), 2), fc.clone(fc.func(fc.nat()), 2), ([a, b], [f, g]) => {
        expect([...a.take(3), f([1])]).toEqual([...b.take(3), g([1])]);
      }),
    );
  });

  test("comparison functions are consistent, and not trivial", () => {
    fc.assert(
      fc.property(fc.compareFunc(), fc.compareBooleanFunc(), fc.array(fc.string()), (compare, isLess, texts) => {
        const sorted = texts.toSorted(compare);
        return sorted.every((a, i) =>
          sorted.slice(i).every((b) => compare(a, b) <= 0 && !(isLess(a, b) && isLess(b, a))),
        );
      }),
    );
    expect(reportOf(failing(fc.compareFunc(), (compare) => compare(1, 2) <= 0))).toContain("rank(a) - rank(b)");
  });

  test("a value with a cloneMethod is copied for each case, and one with a toStringMethod prints itself", () => {
    const counter = () => ({ uses: 0, [fc.cloneMethod]: counter, [fc.toStringMethod]: () => "a counter" });
    const example = counter();
    fc.assert(
      fc.property(fc.constant(counter()), (each) => each.uses++ === 0),
      { examples: [[example], [example]] },
    );
    expect(reportOf(failing(fc.array(fc.nat().map(counter)), (all) => all.length === 0))).toContain("[a counter]");
  });
});

describe("model runs", () => {
  /** A stack that forgets to count its third element. */
  const setup = () => ({ model: { size: 0 }, real: [] });
  const push = (n) => ({
    check: () => true,
    run(model, real) {
      if (real.length < 2) real.push(n);
      expect(real.length).toBe(++model.size);
    },
    toString: () => `push(${n})`,
  });
  const pop = {
    check: (model) => model.size > 0,
    run(model, real) {
      model.size--;
      real.pop();
    },
    toString: () => "pop",
  };
  const kinds = [fc.constant(pop), fc.nat().map(push)];
  const later = (command) => ({
    ...command,
    check: async (model) => command.check(model),
    run: async (model, real) => command.run(model, real),
  });
  const asyncCommands = fc.commands(kinds.map((kind) => kind.map(later)));

  test("shrink to the fewest commands", async () => {
    const properties = [
      fc.property(fc.commands(kinds), (commands) => fc.modelRun(setup, commands)),
      fc.asyncProperty(asyncCommands, (commands) => fc.asyncModelRun(async () => setup(), commands)),
      fc.asyncProperty(asyncCommands, fc.scheduler(), (commands, s) => fc.scheduledModelRun(s, setup, commands)),
    ];
    for (const property of properties) {
      const details = await fc.check(property, { seed: 1 });
      expect(String(details.counterexample[0])).toBe("push(0),push(0),push(0)");
      expect(reportOf(details)).toMatch(/Counterexample:\s+push\(0\),push\(0\),push\(0\)/);
    }
  });

  test("leave out of the report what did not run", () => {
    const [commands] = fc.sample(
      fc.commands([fc.constant(pop)]).filter((all) => [...all].length > 0),
      1,
    );
    fc.modelRun(setup, commands);
    expect(String(commands)).toBe("");
  });

  test("do not let an async command pass unawaited", () => {
    expect(() => fc.modelRun(setup, [later(pop)])).toThrow("asyncModelRun");
  });
});

describe("the scheduler", () => {
  test("finds a lost update, and prints a scheduler that repeats it", async () => {
    const race = async (s) => {
      let count = 0;
      const read = s.scheduleFunction(async function read() {
        return count;
      });
      const write = (n) =>
        s.schedule(Promise.resolve(), "write").then(() => {
          count = n;
        });
      const add = async () => write((await read()) + 1);
      await s.waitFor(Promise.all([add(), s.schedule(Promise.resolve(), "start").then(add)]));
      return count === 2;
    };
    const details = await fc.check(fc.asyncProperty(fc.scheduler(), race), { seed: 1 });
    const text = String(details.counterexample[0]);
    expect(text).toContain("read() resolved 0");
    const fixed = new Function("fc", `return ${text}`)(fc);
    expect(await fc.check(fc.asyncProperty(fc.constant(fixed), race))).toMatchObject({ failed: true, numRuns: 1 });
    expect(await race(fc.schedulerFor([1, 3, 2, 4, 5]))).toBe(true);
  });

  test("reaches every order", async () => {
    const orders = new Set();
    const property = fc.asyncProperty(fc.scheduler(), async (s) => {
      const order = [];
      for (const name of "abc") s.schedule(Promise.resolve(name)).then((value) => order.push(value));
      await s.waitAll();
      orders.add(order.join(""));
    });
    await fc.assert(property, { seed: 1 });
    expect([...orders].sort()).toEqual(["abc", "acb", "bac", "bca", "cab", "cba"]);
  });

  test("releases as many tasks as it is told, within each act, and reports them", async () => {
    const log = [];
    const act = (name) => async (release) => log.push(name) && release();
    const s = fc.schedulerFor([2, 1, 3, 4, 5], { act: act("global") });
    s.schedule(Promise.reject("no"), "first", { note: 1 }).catch((error) => log.push(error));
    s.schedule(Promise.resolve("yes"), "second", undefined, act("task")).then((value) => log.push(value));
    const steps = s.scheduleSequence([
      async () => 7,
      { builder: () => Promise.reject(8), label: "bad" },
      async () => 9,
    ]);
    await s.waitOne(act("wait"));
    expect([log, s.count()]).toEqual([["global", "wait", "task", "yes"], 2]);
    await s.waitNext(2);
    expect(s.report()).toMatchObject([
      { taskId: 2, status: "resolved", schedulingType: "promise", label: "second", outputValue: '"yes"' },
      { taskId: 1, status: "rejected", metadata: { note: 1 } },
      { taskId: 3, status: "resolved", schedulingType: "sequence" },
      { taskId: 4, status: "pending", label: "bad" },
    ]);
    await s.waitIdle();
    expect([steps.faulty, await steps.task]).toEqual([true, { done: false, faulty: true }]);
    await expect(s.waitOne()).rejects.toThrow("no task");
    const late = new Promise((resolve) => setTimeout(() => resolve(s.schedule(Promise.resolve("late")))));
    expect(await s.waitFor(late)).toBe("late");
    s.schedule(Promise.resolve());
    await expect(s.waitAll()).rejects.toThrow("turn 6 names no task");
  });
});

describe("entityGraph", () => {
  const company = fc.entityGraph(
    { person: { id: fc.nat(999) }, team: { name: fc.string() }, badge: {} },
    {
      person: {
        boss: { arity: "0-1", type: "person", strategy: "successor" },
        friends: { arity: "many", type: "person" },
        team: { arity: "1", type: "team" },
        badge: { arity: "1", type: "badge", strategy: "exclusive" },
      },
      team: { members: { arity: "inverse", type: "person", forwardRelationship: "team" } },
      badge: {},
    },
    { initialPoolConstraints: { team: { maxLength: 0 } }, unicityConstraints: { person: ({ id }) => id } },
  );
  const allDiffer = (items) => new Set(items).size === items.length;

  test("keeps to its relations", () => {
    const holds = ({ person: people, team: teams }) =>
      allDiffer(people.map(({ id }) => id)) &&
      allDiffer(people.map(({ badge }) => badge)) &&
      teams.flatMap(({ members }) => members).length === people.length &&
      people.every(
        (each, i) =>
          (each.boss === undefined || people.indexOf(each.boss) > i) &&
          teams.includes(each.team) &&
          each.team.members.includes(each) &&
          allDiffer(each.friends) &&
          each.friends.every((friend) => people.includes(friend)),
      );
    fc.assert(fc.property(company, holds), { seed: 1 });
  });

  test("makes cycles, and prints them by index", () => {
    const report = reportOf(failing(company, ({ person }) => !person.some((each) => each.friends.includes(each))));
    expect(report).toContain("friends: [<person#0>]");
  });

  test("refuses relations that cannot be met", () => {
    const graph = (link) => fc.entityGraph({ a: {} }, { a: { next: link } });
    expect(() => graph({ arity: "1", type: "b" })).toThrow("type must be");
    expect(() => fc.sample(graph({ arity: "1", type: "a", strategy: "successor" }))).toThrow("without end");
  });
});
