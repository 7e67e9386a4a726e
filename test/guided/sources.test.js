import { fuzzTarget, gen } from "proptest";
import { describe, expect, test } from "vitest";
import { Discard } from "../../src/lib/choice/discard.js";
import { Random } from "../../src/lib/choice/random.js";
import { replaying } from "../../src/lib/choice/replay.js";
import { Dictionary } from "../../src/lib/guided/dictionary.js";
import { MUTATIONS, mutate } from "../../src/lib/guided/mutate.js";
import { Player } from "../../src/lib/guided/player.js";
import { show } from "../../src/lib/value/show.js";
import { GENERATORS, METHODS } from "../generators/table.js";

const rows = [...Object.entries(GENERATORS), ...Object.entries(METHODS)].flatMap(([name, each]) =>
  each.map(([subject, isValid, , options], i) => ({ name: `${name} ${i + 1}`, subject, isValid, ...options })),
);
const LITERALS = ["word", "\ud800é😀", -1, 2 ** 53, 0.5, [0, 300]].map((value) => ({ site: 0, value }));

describe.each(rows)("$name", ({ name, subject, isValid, view = (value) => value }) => {
  const invalidAmong = async (all) => (await Promise.all(all.map((each) => view(each)))).filter((v) => !isValid(v));

  test("mutants are valid, and their choices replay them", async () => {
    const random = new Random(name);
    const player = new Player(name, 10);
    const mutations = [...MUTATIONS, ...new Dictionary(LITERALS).mutations];
    const recordings = [];
    const values = [];
    for (let i = 0; i < 80; i++) {
      const context = { random, donor: () => random.pick(recordings) };
      const source = player.play(
        recordings.length < 3 ? undefined : mutate(random.pick(recordings), context, 500, mutations),
      );
      try {
        values.push(source.draw(subject));
      } catch (thrown) {
        if (thrown instanceof Discard) continue;
        throw thrown;
      }
      recordings.push(source.recording());
      expect(show(replaying(source.choices()).draw(subject))).toBe(show(values.at(-1)));
    }
    expect(values.length).toBeGreaterThan(10);
    expect(await invalidAmong(values)).toEqual([]);
  });

  test("fuzzTarget makes valid values of any bytes", async () => {
    const values = [];
    const target = fuzzTarget(subject, (value) => void values.push(value));
    const uniform = [0, 1, 0x80, 0xff].flatMap((byte) => [0, 1, 700].map((size) => new Uint8Array(size).fill(byte)));
    for (const bytes of [...uniform, ...gen.bytes().sample(20, 1)]) target(bytes);
    expect(values.length).toBeGreaterThan(20);
    expect(await invalidAmong(values)).toEqual([]);
  });
});

describe("fuzzTarget", () => {
  const inputsOf = (bytes, ...gens) => {
    const inputs = [];
    fuzzTarget(...gens, (...args) => void inputs.push(...args.slice(0, -1)))(Uint8Array.from(bytes));
    return inputs;
  };

  test("finds values in the bytes as programs spell them", () => {
    const bytes = [0xfe, 0xff, 0xff, 0xff, 2, ...Buffer.from("é!"), 0xff, 7, 8, 9];
    expect(inputsOf(bytes, gen.int(), gen.string(), gen.bytes())).toEqual([-2, "é!", Uint8Array.of(7, 8, 9)]);
    expect(inputsOf([], gen.int(5, 9), gen.string(), gen.bytes())).toEqual([5, "", new Uint8Array()]);
  });

  test("throws the shrunk report, and can be called again", () => {
    const target = fuzzTarget(gen.array(gen.int()), (xs) => xs.every((x) => x < 1000));
    const bytes = Buffer.from([3, ...new Array(12).fill(0x33)]);
    for (let i = 0; i < 2; i++) expect(() => target(bytes)).toThrow(/Counterexample:\s+\[1000\]/);
    expect(target(Buffer.alloc(9))).toBeUndefined();
  });

  test("serves async bodies, draws and discards", async () => {
    const target = fuzzTarget(async (t) => {
      const n = t.draw(gen.int(0, 255), "n");
      t.assume(n !== 200);
      return n < 17;
    });
    await expect(target(Uint8Array.of(200))).resolves.toBeUndefined();
    await expect(target(Uint8Array.of(99))).rejects.toThrow(/n = 17/);
  });

  test("refuses what is not bytes", () => {
    expect(() => fuzzTarget(gen.int(), () => true)("text")).toThrow(/takes a Uint8Array/);
  });
});
