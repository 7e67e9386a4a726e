import { beforeAll, describe, expect, test } from "vitest";
import { inline } from "../support/cli.js";

const profiles = ({ properties }) => properties.map(({ name, profile }) => [name, profile]);

describe("the profile of a property's inputs", () => {
  const app = inline(`
    const list = gen.array(gen.int(), { min: 3, max: 3 });
    property("mutated", list, gen.int(100, 999).map((n) => -n), (xs) => void (xs.length = 0));
    property("emptied by map", gen.array(gen.int()).map(() => []), () => true);
    property("nested", gen.int(), gen.constant({ a: ["xyz", ""], b: new Map([[1, new Set([1, 2])]]), c: null }), () => true);
    property("drawn", (t) => void [t.draw(list, "xs"), t.draw(gen.int()), t.draw(gen.int())]);
    property("steps", (t) => t.repeat({ push: (t) => void t.draw(gen.string()) }, { steps: { min: 4, max: 4 } }));
    property("discarding", gen.int(0, 1e9), (n, t) => t.assume(n >= 1000));
    property("hidden", gen.record({ id: gen.int(), key: gen.int().map((n) => "hunter" + n).hidden() }), (_, t) => {
      t.draw(gen.constant("hunter2").hidden());
    });
    property("functions", gen.func(gen.int()), (f) => void f(1));
    property("awkward", gen.int().map((n) => {
      const { proxy, revoke } = Proxy.revocable({}, {});
      revoke();
      const cycle = { n, get trap() { process.exit(1); } };
      return [Object.assign(cycle, { cycle }), proxy];
    }), gen.constant(NaN), () => true);
    property("hangs", { timeout: 500, shrink: false }, gen.int(), (n) => n < 1e6 || new Promise(() => {}));`);
  let named;
  beforeAll(async () => {
    ({ named } = await app.json("--seed", 1));
  });
  const inputs = (name) => named[name].profile.inputs;

  test("measures numbers by magnitude and the rest by size, before the body can change them", () => {
    const {
      cases,
      inputs: [xs, n],
      samples,
    } = named.mutated.profile;
    expect(cases).toBe(200);
    expect(xs).toMatchObject({ name: "argument 1", measure: "size", min: 3, max: 3 });
    expect(xs.histogram).toEqual([
      [0, 0],
      [1, 0],
      [2, 0],
      [3, 200],
    ]);
    expect(n).toMatchObject({ name: "argument 2", measure: "magnitude" });
    expect(n.histogram.filter(([, cases]) => cases > 0).map(([from]) => from)).toEqual([64, 128, 256, 512]);
    expect(samples).toHaveLength(5);
    for (const sample of samples) expect(sample).toMatch(/^\[-?\d+, -?\d+, -?\d+\], -\d{3}$/);
    expect(inputs("nested")[1]).toMatchObject({ min: 7, max: 7, distinct: 1 });
  });

  test("sees the values, and not the choices behind them", () => {
    expect(named["emptied by map"].profile).toMatchObject({ distinct: 1, samples: ["[]"], inputs: [{ max: 0 }] });
    expect(named.functions.profile.distinct).toBeGreaterThan(100);
  });

  test("has draws and steps, and no discarded case", () => {
    expect(inputs("drawn")).toMatchObject([
      { name: "xs", max: 3 },
      { name: "draws", measure: "size", max: 2 },
    ]);
    expect(inputs("steps")).toMatchObject([{ name: "steps", min: 4, max: 4 }]);
    expect(named.discarding.discards).toBeGreaterThan(0);
    expect(inputs("discarding")[0].min).toBeGreaterThanOrEqual(1000);
  });

  test("prints nothing that is hidden", () => {
    expect(named.hidden.profile.samples[0]).toMatch(/^\{ id: -?\d+, key: undefined \/\* hidden \*\/ \}, undefined/);
    expect(JSON.stringify(named.hidden)).not.toContain("hunter");
  });

  test("survives getters, cycles, revoked proxies and NaN, and is left out after a timeout", () => {
    expect(named.awkward.status).toBe("passed");
    expect(inputs("awkward")[1].max).toBe(1e15);
    expect([named.hangs.status, named.hangs.profile]).toEqual(["failed", undefined]);
  });
});

test("a profile is the same on any number of workers, and after a merge", async () => {
  // Slow enough for the runs to be divided between workers.
  const app = inline(`
    let calls = 0;
    beforeEach(() => void (++calls % 10 || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)));
    property("random", { runs: 3000 }, gen.array(gen.int()), gen.int(), (_, n, t) => t.assume(n % 3));
    prove("proof", gen.int(0, 299), (_, t) => void t.draw(gen.array(gen.bool(), { max: 2 })));
    property("climbing", gen.array(gen.int(0, 99)), (xs, t) => t.target(Math.min(xs.length, 30)));
    prove("late failure", gen.int(0, 999), (n) => n !== 900);`);
  const run = ["--seed", 3, "--replay"];
  const [one, three] = await Promise.all([1, 3].map((workers) => app.json(...run, "--workers", workers)));
  await Promise.all([1, 2].map((i) => app.run(...run, "--shard", `${i}/2`, "--reporter", `json=${i}.json`)));
  const merged = JSON.parse((await app.run("merge", "1.json", "2.json", "--reporter", "json")).stdout);
  expect(one.properties.map(({ profile }) => profile.cases)).toEqual([200, 200, 200, 200]);
  // The sample is spread over the whole of a proof.
  expect(one.named.proof.profile.inputs[0].max).toBeGreaterThan(280);
  expect(profiles(three)).toEqual(profiles(one));
  expect(profiles(merged)).toEqual(profiles(one));
});

test("a run with no reporter that shows profiles does not look at its inputs", async () => {
  const app = inline(`
    let looks = 0;
    const spy = new Proxy({}, { ownKeys: () => (looks++, []) });
    property("p", gen.int().map(() => spy), () => true);
    afterAll(() => console.log(looks > 0 ? "looked" : "left alone"));`);
  expect((await app.run("--reporter", "junit=a.xml")).text).toContain("left alone");
  expect((await app.run("--reporter", "json=a.json")).text).toContain("looked");
});
