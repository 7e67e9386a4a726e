import { expect, test } from "vitest";
import { inline } from "../support/cli.js";

// Each case appends its input to a file, and dawdles so that the proof is divided among the workers.
const LOGGING = `
import { appendFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
function log(name, ...input) {
  appendFileSync(name, threadId + " " + input + "\\n");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.5);
}
prove("triangle", gen.int(0, 19).flatMap((a) => gen.int(0, a).map((b) => [a, b])), ([a, b], t) => {
  const c = t.draw(gen.int(0, b).filter((n) => n !== 1));
  t.assume(a !== 7);
  log("triangle", a, b, c);
});
property("cycle", { runs: 1000, seed: 1 }, gen.int(0, 299).filter((n) => n % 10).exhaustive(), gen.int(), (a, b) => {
  log("cycle", a, b);
});
prove("two failures", gen.int(0, 29), gen.int(0, 29), (a, b) => {
  log("failures");
  return !(a === 14 && b === 29) && !(a === 16 && b === 0);
});
prove("just too large", { maxDomain: 464 }, (t) => log("large", t.draw(gen.int(0, t.draw(gen.int(0, 29))))));
prove("just fits", { maxDomain: 465 }, (t) => log("fits", t.draw(gen.int(0, t.draw(gen.int(0, 29))))));
`;

test("one worker and several run the same inputs, once each, to the same verdicts", async () => {
  const expected = [];
  for (let a = 0; a < 20; a++) {
    for (let b = 0; b <= a; b++) for (let c = 0; c <= b; c++) if (c !== 1 && a !== 7) expected.push(`${a},${b},${c}`);
  }
  const [one, several] = await Promise.all(
    [1, 6].map(async (workers) => {
      const app = inline(LOGGING);
      const { named, errors } = await app.json("--workers", workers, "--no-shrink");
      const lines = (name) =>
        app
          .read(name)
          .trim()
          .split("\n")
          .map((line) => line.split(" "));
      const inputs = (name) =>
        lines(name)
          .map(([, input]) => input)
          .sort();
      expect(inputs("triangle")).toEqual(expected.sort());
      expect(named.triangle).toMatchObject({ status: "proved", runs: expected.length });
      expect(named.cycle).toMatchObject({ status: "passed", runs: 4 * 270 });
      expect(named["two failures"]).toMatchObject({ runs: 450, failure: { inputs: ["14", "29"] } });
      expect(named["just fits"]).toMatchObject({ status: "proved", runs: 465 });
      expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/more than 464 values/)]);
      return { cycle: inputs("cycle"), threads: new Set(lines("triangle").map(([thread]) => thread)).size };
    }),
  );
  expect(several.cycle).toEqual(one.cycle);
  expect(several.threads).toBeGreaterThan(1);
});

test("prove names what is too large, without running a body where the size is known", async () => {
  const { errors, properties, status } = await inline(`
    const never = () => process.exit(9);
    prove("a", gen.bool(), gen.string(), never);
    prove("b", gen.int(), never);
    prove("c", gen.int(1, 5000), gen.int(1, 5000), never);
    prove("d", gen.bool(), gen.bool().flatMap((wide) => (wide ? gen.array(gen.bool()) : gen.bool())), never);
    prove("e", (t) => void t.draw(gen.int(), "id"));
    prove("f", (t) => t.repeat({ idle() {} }));
    prove("g", (t) => t.repeat({ up() {}, down() {} }, { steps: 30 }));
    prove("h", (t) => { while (!t.draw(gen.bool())); });
    property("i", gen.int().exhaustive(), never);
    prove("fine", gen.bool(), () => true);
  `).json();
  expect(errors.map(({ message }) => message).sort()).toEqual(
    expect.arrayContaining(
      [
        "argument 2 has infinitely many values",
        "argument 1 has 4,294,967,296 values",
        "its arguments have 25,000,000 values together",
        "in argument 2, a draw has infinitely many values",
        "id has 4,294,967,296 values",
        "t.repeat has infinitely many values",
        "t.repeat has 2,147,483,647 values",
        "one case makes more than 5,000 choices",
        "Argument 1 cannot be exhaustive",
      ].map((text) => expect.stringContaining(text)),
    ),
  );
  expect(properties.filter((each) => each.status === "proved").map(({ name }) => name)).toEqual(["fine"]);
  expect(status).toBe(2);
});

test("--prove proves what fits, samples the rest and says why", async () => {
  const { named } = await inline(`
    property("fits", gen.int(1, 100), gen.int(1, 100), () => true);
    property("infinite", gen.string(), () => true);
    property("late", gen.int(0, 2000), (n, t) => void (n === 2000 && t.draw(gen.string(), "text")));
    property("emptied", gen.int(0, 2000).filter(() => false), () => true);
  `).json("--prove");
  expect(named.fits).toMatchObject({ status: "proved", runs: 10_000 });
  expect(named.infinite).toMatchObject({ status: "passed", notProved: "argument 1 has infinitely many values" });
  expect(named.late).toMatchObject({ status: "passed", notProved: "text has infinitely many values" });
  expect(named.emptied.status).toBe("gave-up");
});
