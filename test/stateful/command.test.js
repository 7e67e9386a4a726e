import { expect, test } from "vitest";
import { inline, project } from "../support/cli.js";

const RING = "a ring buffer behaves as a queue";
const LOST = "transfers into one account keep the total";
const unindented = (text) => text.replace(/^ +/gm, "");

test("the ring buffer is reported step by step, and replays", async () => {
  const app = project("stateful");
  const { stdout, status } = await app.run("ring-buffer.prop.ts", "--seed", 1);
  expect(status).toBe(1);
  expect(unindented(stdout).replaceAll(" /* any value */", "")).toContain(
    "2\n1. push(value = 0)\n2. push(value = 0)\n3. shift()\n4. push(value = 0)\n\n",
  );
  const { failure } = (await app.json("ring-buffer.prop.ts", "--replay")).named[RING];
  expect(failure.inputs).toEqual(["2", '"push"', "0", '"push"', "0", '"shift"', '"push"', "0"]);

  app.write(
    "ring-buffer.ts",
    app
      .read("ring-buffer.ts")
      .replace(/Math\.abs.*/, "(this.tail - this.head + this.slots.length) % this.slots.length;"),
  );
  expect((await app.json("ring-buffer.prop.ts")).named[RING].status).toBe("passed");
});

test("the lost update is reported as a timeline, and the safe transfers are proved over all 70 orders", async () => {
  const app = project("stateful");
  const { stdout } = await app.run("bank.prop.ts");
  expect(unindented(stdout)).toContain(
    unindented(`Timeline:
      ┌   #1 read("ann")
      │ ┌ #2 read("bob")
      └ │ #1 read("ann") → 100
      ┌ │ #3 write("ann", 90)
      │ └ #2 read("bob") → 100
      │ ┌ #4 write("bob", 80)
      └ │ #3 write("ann", 90) done
      ┌ │ #5 read("cat")
      │ └ #4 write("bob", 80) done
      │ ┌ #6 read("cat")
      └ │ #5 read("cat") → 100
      ┌ │ #7 write("cat", 110)
      │ └ #6 read("cat") → 100
      │ ┌ #8 write("cat", 120)`),
  );
  const { named } = await app.json("bank.prop.ts", "--pool", "processes");
  expect(named["transfers between separate accounts keep the total"]).toMatchObject({ status: "proved", runs: 70 });
  const { token, inputs } = named[LOST].failure;
  expect((await project("stateful").json("--case", token)).named[LOST].failure.inputs).toEqual(inputs);
});

test("a saved sequence is stale once its actions are reordered", async () => {
  const app = inline(`property("m", (t) => t.repeat({ fine() {}, bad: () => false }));`);
  await app.run();
  app.write("a.prop.ts", app.read("a.prop.ts").replace("fine() {}, bad: () => false", "bad() {}, fine() {}"));
  expect(await app.run("--replay")).toMatchObject({
    status: 2,
    text: expect.stringContaining("is stale: its generators"),
  });
});

test("a missing await is an error, however soon the work would end", async () => {
  const { errors, status } = await inline(`
    property("machine", (t) => void t.repeat({ async bad() { await null; } }));
    property("race", (t) => { const s = t.scheduler(); s.schedule(() => {}); s.waitAll(); });
  `).json();
  expect(errors.map(({ message }) => message)).toEqual(Array(2).fill(expect.stringContaining("await missing")));
  expect(status).toBe(2);
});

test("the command shows the table of actions, and a history is proved or replayed", async () => {
  const app = inline(`
    const register = (t, steps, isStale) => {
      let value = 0;
      const db = t.scheduler().wrap({ get: async () => value, set: async (n) => void (value = n) });
      const real = { get: db.get, set: async (n) => isStale ? void db.set(n) : db.set(n) };
      const model = () => ({ value: 0, get() { return this.value; }, set(n) { this.value = n; } });
      return t.linearizable({ real, model, calls: { get: [], set: [gen.constant(1)] }, steps });
    };
    prove("table", (t) => t.repeat({ fine() {}, stuck: () => t.discard() }, { steps: 2 }));
    prove("sound", (t) => register(t, 2, false));
    prove("stale", (t) => register(t, 2, true));
    prove("large", (t) => register(t, undefined, false));
  `);
  const { text } = await app.run();
  expect(text).toMatch(/Actions \(5 steps\):\n +100.0% █+ fine {2}5 ran\n +0.0% +stuck {2}0 ran, 2 skipped\n/);
  expect(text).toContain('The action "stuck" never ran');
  expect(text).toMatch(/sound +proved/);
  expect(text).toContain("t.linearizable, with so many steps, has 22,369,621 values");
  const { failure } = (await app.json("--replay")).named.stale;
  expect(failure).toMatchObject({
    foundBy: "saved",
    flaky: false,
    message: expect.stringContaining("Not linearizable"),
  });
});
