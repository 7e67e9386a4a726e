import { readFileSync } from "node:fs";
import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { Discard } from "../../src/lib/choice/discard.js";
import { Enumeration } from "../../src/lib/choice/enumerate.js";
import { replaying } from "../../src/lib/choice/replay.js";
import { Source } from "../../src/lib/choice/source.js";
import { RandomProvider } from "../../src/lib/random/provider.js";
import { hash } from "../../src/lib/value/hash.js";
import { show } from "../../src/lib/value/show.js";
import { GENERATORS, METHODS } from "./table.js";

/** These need the build step, or make no generator, and are tested with the rest of deriving. */
const DERIVED = ["of", "register"];

test("every export of gen is in the table and on the reference page", () => {
  const exported = Object.keys(gen).filter((name) => !DERIVED.includes(name));
  expect(Object.keys(GENERATORS).sort()).toEqual(exported.sort());
  const page = readFileSync(new URL("../../docs/generators.md", import.meta.url), "utf8");
  const rows = page.split("\n").filter((line) => line.startsWith("| `"));
  for (const [name, [[, , simplest]]] of Object.entries(GENERATORS)) {
    const cells = rows.map((row) => row.split(" | ")).find(([usage]) => usage.includes(`\`${name}(`));
    expect(cells, name).toBeDefined();
    // A cell that is not one piece of code describes a value that depends on the arguments.
    const literal = /^`([^`]+)` \|$/.exec(cells.at(-1))?.[1];
    if (literal) expect(literal, name).toBe(show(simplest));
  }
});

const rows = Object.entries({
  ...GENERATORS,
  ...Object.fromEntries(Object.entries(METHODS).map(([name, each]) => [`.${name}`, each])),
}).flatMap(([name, each]) =>
  each.map(([subject, isValid, simplest, options], i) => ({
    name: `${name} ${i + 1}`,
    subject,
    isValid,
    simplest,
    ...options,
  })),
);

describe.each(rows)("$name", ({ subject, isValid, simplest, view = (value) => value, values }) => {
  const viewAll = (all) => Promise.all(all.map((value) => view(value)));
  const invalidAmong = async (all) => (await viewAll(all)).filter((value) => !isValid(value));

  test("values are within their constraints, and a seed decides them", async () => {
    const sample = subject.sample(150, 1);
    expect(await invalidAmong(sample)).toEqual([]);
    const printed = (all) => all.map((value) => show(value));
    expect(printed(subject.sample(150, 1))).toEqual(printed(sample));
    if (values !== 1) expect(new Set(printed(sample)).size).toBeGreaterThan(1);
  });

  test("the recorded choices give the same value, and all are used", () => {
    const provider = new RandomProvider("replay", 100);
    const source = new Source(provider);
    for (let index = 0; index < 120; index += 2) {
      provider.begin(source, index);
      const value = source.draw(subject);
      const replay = replaying(source.choices());
      expect(show(replay.draw(subject))).toBe(show(value));
      expect(replay.choices()).toEqual(source.choices());
    }
  });

  test("values stay within their constraints while they shrink", async () => {
    const seen = [];
    for (const seed of [1, 2]) {
      // An erratic failure sends the shrinker down many paths.
      runProperty(
        { seed, shrink: 150 },
        subject,
        gen.int(),
        (value) => seen.push(value) < 40 * seed || hash(show(value)) % 2 === 0,
      );
    }
    expect(await invalidAmong(seen)).toEqual([]);
  });

  test("any value shrinks to the simplest", async () => {
    for (const seed of [1, 2, 3]) {
      let cases = 0;
      const { failure } = runProperty({ seed }, subject, gen.int(), () => ++cases < 30);
      expect(await view(failure.inputs[0])).toStrictEqual(simplest);
    }
  });

  test.runIf(values)("its whole domain can be enumerated", async () => {
    const enumeration = new Enumeration(1e6);
    const all = [];
    let sequences = 0;
    do {
      sequences++;
      try {
        all.push(enumeration.source.draw(subject));
      } catch (thrown) {
        if (!(thrown instanceof Discard)) throw thrown;
      }
    } while (enumeration.advance());
    expect(await invalidAmong(all)).toEqual([]);
    expect(all).toHaveLength(values);
    expect(new Set(all.map((value) => show(value))).size).toBe(values);
    expect(sequences).not.toBeGreaterThan(subject.size);
  });
});
