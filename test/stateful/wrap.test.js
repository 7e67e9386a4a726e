import { check, runProperty } from "proptest";
import { expect, test } from "vitest";
import { formatEntries } from "../../src/lib/report/steps.js";
import { PLAIN } from "../../src/lib/value/palette.js";
import { Db, stepsOf } from "./support.js";

/** All that `body` can return. */
async function resultsOf(object, options, body) {
  const results = new Set();
  const { status } = await runProperty(async (t) => {
    const s = t.scheduler({ deadlockAfter: object().stallsAfter });
    const raw = object();
    results.add(await s.waitFor(body(s.wrap(raw, options), raw)));
  });
  expect(status).toBe("proved");
  return [...results].sort();
}

test("calls take effect in any order, and the timeline shows one that is late", async () => {
  const result = await runProperty(async (t) => {
    const [s, raw] = [t.scheduler(), new Db()];
    const db = s.wrap(raw);
    await s.waitFor(Promise.all([db.set("k", 1), db.set("k", 2)]));
    return (await raw.get("k")) === 2;
  });
  expect(stepsOf(result)).toBe(
    [
      "Timeline:",
      '┌   #1 set("k", 1)',
      '│ ┌ #2 set("k", 2)',
      "│ │ // #1 set takes effect",
      '└ │ #1 set("k", 1) done',
      '  └ #2 set("k", 2) done',
    ].join("\n"),
  );
});

test("a fault comes before the effect or after it", async () => {
  const body = async (db, raw) => `${await db.set("k", 1).catch(String)} ${await raw.get("k")}`;
  expect(await resultsOf(() => new Db(), { faults: true }, body)).toEqual([
    "InjectedFault: #1 set failed after taking effect. 1",
    "InjectedFault: #1 set failed before taking effect. 0",
    "undefined 1",
  ]);
});

test("a method that only returns a promise is scheduled too, and wholly so if it is named", async () => {
  const log = () => ({
    lines: [],
    add(line) {
      return Promise.resolve(this.lines.push(line));
    },
  });
  const body = (db) => Promise.all([db.add("a"), db.add("b"), db.add("c")]).then(() => db.lines.join(""));
  expect(await resultsOf(log, {}, body)).toEqual(["abc", "acb"]);
  expect(await resultsOf(log, { async: ["add"] }, body)).toEqual(["abc", "acb", "bac", "bca", "cab", "cba"]);
});

test("everything else is the object's own", () => {
  check((t) => {
    const raw = Object.freeze(Object.assign(new Db(), { name: "db", twice: (n) => 2 * n, self: () => raw }));
    const db = t.scheduler().wrap(raw);
    expect([db.name, db.twice(2), db instanceof Db, db.self() === db]).toEqual(["db", 4, true, true]);
    expect(db.get).toBe(db.get);
    expect(Object.keys(db)).toEqual(["name", "twice", "self"]);
  });
});

test("a method may use real timers, or wait for another call", async () => {
  const slow = () => ({
    log: "",
    async add(text, ms) {
      await new Promise((resolve) => setTimeout(resolve, ms));
      this.log += text;
    },
  });
  expect(await resultsOf(slow, {}, (db) => Promise.all([db.add("a", 4), db.add("b", 0)]).then(() => db.log))).toEqual([
    "ab",
    "ba",
  ]);

  const gate = () => {
    let open;
    const opened = new Promise((resolve) => (open = resolve));
    return { stallsAfter: 20, pass: async () => opened, open: async () => open("passed") };
  };
  expect(await resultsOf(gate, {}, async (db) => (await Promise.all([db.pass(), db.open()]))[0])).toEqual(["passed"]);
});

test("faults shrink away unless they matter, even where they would cut the case short", async () => {
  const faultsIn = async (seed, holds) => {
    const { report } = await runProperty({ seed }, async (t) => {
      const [s, raw] = [t.scheduler(), new Db()];
      const db = s.wrap(raw, { faults: true });
      const count = async (key) => {
        for (let i = 0; i < 3; i++) await db.set(key, (await db.get(key)) + 1);
      };
      const [a] = await s.waitFor(Promise.allSettled([count("a"), count("b")]));
      return holds(a.status, await raw.get("a"));
    });
    return report.match(/\w+ taking effect \(injected fault\)/g) ?? [];
  };
  for (const seed of [1, 2]) {
    expect(await faultsIn(seed, (status, n) => status === "fulfilled" || n < 3)).toEqual([
      "after taking effect (injected fault)",
    ]);
    expect(await faultsIn(seed, (_, n) => n < 2)).toEqual([]);
  }
});

test.each([
  [(s) => s.wrap(async () => {}), /must be an object with async methods/],
  [(s) => s.wrap({}, { fault: true }), /Did you mean "faults"/],
  [(s) => s.wrap({}, { faults: 0.1 }), /faults must be true or false/],
  [(s) => s.wrap({}, { async: ["get"] }), /async must be a list/],
])("misuse is an error: %s", (use, message) => {
  expect(() => runProperty((t) => void use(t.scheduler()))).toThrow(message);
});

test("a timeline colours the result of a call, and not its arguments", () => {
  const entries = [
    { kind: "start", label: "#1 read", text: "(1)" },
    { kind: "release", label: "#1 read", text: "(1) → 2" },
  ];
  expect(formatEntries(entries, { ...PLAIN, cyan: (text) => `<${text}>` })).toContain("#1 read(1)< → 2>");
});
