import { claim, gen, runProperty } from "proptest";
import { describe, expect, test, vi } from "vitest";
import { run } from "../../src/lib/base/task.js";
import { propertyOf } from "../../src/lib/check.js";
import { localJobs } from "../../src/lib/engine/jobs.js";
import { runPhases } from "../../src/lib/engine/phases.js";

// The clock moves only when a test says so, since slow bodies are explained less.
const clock = vi.hoisted(() => {
  performance.now = () => clock.ms;
  return { ms: 0 };
});
// The library has taken its clock by now.
delete performance.now;

/** The outcome that the command and the adapters would have. */
function outcomeOf(settings, ...args) {
  const property = propertyOf("test", [{ seed: 1, runs: 100, maxBugs: 3, ...settings }, ...args]);
  return run(runPhases(property.info, { known: [], explore: true, prove: false }, localJobs(property)));
}

const marksOf = (...args) =>
  outcomeOf({ maxBugs: 1 }, ...args)
    .failure.entries.map(({ marked, text }) => (marked ?? text).replaceAll(" /* any value */", "?"))
    .join("; ");

/** A body that fails after so long. */
const failsAfter = (ms) => () => {
  clock.ms += ms;
  return false;
};

function fourBugs(n) {
  if (n % 10 === 1) throw new RangeError(`one: ${n}`);
  if (n % 10 === 2) throw new RangeError(`two: ${n}`);
  if (n % 10 === 3) throw new TypeError(`three: ${n}`);
  return n % 10 !== 4;
}

const inputsOf = ({ failure, otherFailures = [] }) => [failure, ...otherFailures].map(({ inputs }) => inputs.join());

describe("several bugs", () => {
  test.each([
    ["sampled", gen.int(0, 5000)],
    ["enumerated", gen.int(0, 50)],
  ])("of a domain that is %s are each shrunk, up to maxBugs", (_, numbers) => {
    expect(inputsOf(outcomeOf({ maxBugs: 9 }, numbers, fourBugs)).sort()).toEqual(["1", "2", "3", "4"]);
    expect(inputsOf(outcomeOf({}, numbers, fourBugs))).toHaveLength(3);
  });

  test("are found in the examples and after them", () => {
    const { failure, otherFailures } = outcomeOf({ examples: [[11], [21], [12]] }, gen.int(3, 3), fourBugs);
    expect([failure, ...otherFailures].map(({ foundBy, inputs }) => `${foundBy} ${inputs}`)).toEqual([
      "example 11",
      "example 12",
      "enumeration 3",
    ]);
  });

  test("leave the first failure, the counts and the callbacks as they are for one", () => {
    const [one, several] = [undefined, 4].map((maxBugs) => {
      const calls = [];
      const callbacks = ["onCase", "onFinalFailure"].map((name) => [name, (inputs) => calls.push([name, inputs])]);
      const result = runProperty(
        { seed: 2, runs: 100, maxBugs, ...Object.fromEntries(callbacks) },
        gen.int(0, 5000),
        fourBugs,
      );
      return { ...result, calls };
    });
    expect(one.otherFailures).toBeUndefined();
    expect([several.runs, several.failure.inputs, several.calls]).toEqual([one.runs, one.failure.inputs, one.calls]);
    expect([several.failure, ...several.otherFailures].map(({ inputs }) => inputs[0]).sort()).toEqual([1, 2, 3, 4]);
    expect(several.report.match(/^Failure \d of 4$/gm)).toHaveLength(4);
  });

  test("go to onFailure, as does every failing call that explains them", () => {
    const [heard, failed] = [[], []];
    outcomeOf({ onFailure: (inputs) => heard.push(inputs) }, gen.int(0, 5000), gen.bool(), (n, flag) => {
      if (n % 10 >= 1 && n % 10 <= 4) failed.push([n, flag]);
      return fourBugs(n);
    });
    expect(heard).toEqual(failed);
  });

  test("are one if only the message or the caller differs", () => {
    const word = gen.pick(["a", "to", "one", "three"]);
    const parse = (text) => {
      if (text.length > 2) throw new Error(`cannot parse ${text}`);
    };
    const outcome = outcomeOf({}, word, word, (a, b) => {
      parse(a);
      parse(b);
    });
    expect(inputsOf(outcome)).toHaveLength(1);
  });

  test("of a claim are its axioms", () => {
    const body = (n) => claim.all([claim.test("is small", n < 100), claim.test("is large", n > -100)]);
    expect(inputsOf(outcomeOf({}, gen.int(), body)).sort()).toEqual(["-100", "100"]);
  });
});

describe("what does not matter", () => {
  const item = gen.record({ name: gen.string(), count: gen.int(0, 99) });
  const [int, bool] = [gen.int(), gen.bool()];

  test.each([
    ["an argument", "5; 0?", int, int, (a) => a < 5],
    ["a field", '[{ name: ""?, count: 7 }]', gen.array(item), (items) => items.every(({ count }) => count < 7)],
    ["a field that the body changes", '{ name: ""?, count: 7 }', item, (x) => x.count++ < 7],
    ["a draw", "false?; 5", (t) => [t.draw(bool), t.draw(int)][1] < 5],
    ["one of two that each suffice", "0?; 0", int, int, (a, b) => a !== 0 && b !== 0],
    ["no value that must differ from another", "1234; 0", int, int, (a, b) => a < 1234 || a === b],
    ["no value of a small domain with one exception", "0", gen.int(0, 1000), (n) => n === 777],
    ["no value under an assumption", "0", int, (n, t) => t.assume(n !== 3) ?? false],
    ["no value that leads to another bug", "0", int, (n) => (n === 13 ? n.x.y : false)],
    ["no value that decides a draw", "0; 0", gen.int(0, 9), (n, t) => t.draw(gen.int(n, n)) < 0],
    ["no generated function", "(x) => new Map([[1, 4]]).get(x)", gen.func(int), (f) => f(1) < 4],
    ["no hidden value", "[undefined /* hidden */, 5, 0?]", gen.tuple(int.hidden(), int, int), ([, n]) => n < 5],
  ])("marks %s", (_, expected, ...args) => expect(marksOf(...args)).toBe(expected));

  test("is listed by index, and leaves the inputs as they are", () => {
    const { failure } = outcomeOf({}, int, item, (n, _, t) => t.note("a note") ?? (t.draw(bool) && false) ?? n);
    expect(failure).toMatchObject({ inputs: ["0", '{ name: "", count: 0 }', "false"], irrelevant: [0, 1, 2] });
  });
});

describe("the calls after a failure", () => {
  function callsOf(settings, body) {
    let calls = 0;
    const outcome = outcomeOf(settings, gen.int(), gen.int(), (n) => body(n, ++calls));
    return { ...outcome, calls };
  }

  test.each([
    ["slow", failsAfter(100)],
    ["flaky", (_, calls) => calls !== 2],
  ])("are only those of shrinking for a %s body", (_, body) => {
    const { calls, failure, runs } = callsOf({}, body);
    expect(calls).toBe(runs + failure.shrinkAttempts + 1);
    expect(failure.irrelevant).toBeUndefined();
  });

  test("are bounded in time and in number", () => {
    const start = clock.ms;
    expect(callsOf({ runs: 1e9 }, failsAfter(50)).failure.irrelevant).toEqual([]);
    expect(clock.ms - start).toBeLessThan(4000);
    expect(callsOf({ runs: 1e9 }, () => false).calls).toBeLessThan(3000);
  });

  test("are one, to confirm it, without shrinking", () =>
    expect(callsOf({ shrink: false, maxBugs: 1 }, () => false).calls).toBe(2));
});

describe("the entry for examples", () => {
  const exampleOf = (...gens) => runProperty({ seed: 1 }, ...gens, () => false).failure.example;

  test("fails again when it is pasted", () => {
    const gens = [gen.map(gen.string(), gen.bigint()), gen.int().show((n) => `#${n}`), gen.date()];
    const body = (map, n) => map.size === 0 || n < 3;
    const { failure, report } = runProperty({ seed: 1 }, ...gens, body);
    expect(report).toContain(`As an entry of examples: ${failure.example}\n`);
    const again = runProperty({ examples: [new Function(`return ${failure.example}`)()] }, ...gens, body);
    expect([again.runs, again.failure.inputs, again.failure.example]).toEqual([1, failure.inputs, undefined]);
  });

  test("is left out where it would leak a value or not give the case", () => {
    class Money {}
    const unwritable = [new Money(), { run() {} }, [Promise.resolve()]].map((value) => gen.constant(value));
    const hidden = gen.record({ key: gen.bool().hidden() });
    for (const each of [...unwritable, hidden, hidden.show(() => "it")]) expect(exampleOf(each)).toBeUndefined();
    expect(runProperty(gen.int(), (_, t) => t.draw(gen.int()) < 0).failure.example).toBeUndefined();
    expect(exampleOf(gen.int(), gen.string())).toBe('[0, ""]');
  });
});
