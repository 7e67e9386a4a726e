import { inspect } from "node:util";
import { check, claim, gen } from "proptest";
import fc from "proptest/fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";

afterEach(() => {
  fc.resetConfigureGlobal();
  vi.restoreAllMocks();
});

const shrunk = (...args) => fc.check(fc.property(...args), { seed: 1, numRuns: 1000 }).counterexample;
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const never = () => new Promise(() => {});

function callsOf(arbitrary, parameters) {
  const seen = [];
  fc.assert(
    fc.property(arbitrary, (value) => void seen.push(value)),
    parameters,
  );
  return seen;
}

function thrownBy(action) {
  try {
    action();
  } catch (thrown) {
    return thrown;
  }
  throw new Error("Nothing was thrown.");
}

describe("a run", () => {
  test("calls the predicate numRuns times, examples included, however small the domain", () => {
    expect(callsOf(fc.nat())).toHaveLength(100);
    expect(callsOf(fc.boolean(), { numRuns: 7 })).toHaveLength(7);
    expect(callsOf(fc.func(fc.boolean()), { numRuns: 7 })).toHaveLength(7);
    expect(callsOf(fc.constant(0), { numRuns: 3, examples: [[8], [9]] })).toEqual([8, 9, 0]);
    expect(callsOf(fc.constant(0), { numRuns: 1, examples: [[8], [9]] })).toEqual([8]);
    expect(callsOf(fc.nat(), { numRuns: 0 })).toEqual([]);
    fc.configureGlobal({ numRuns: 4, baseSize: "xsmall" });
    expect(callsOf(fc.nat(), { numRuns: undefined })).toHaveLength(4);
    expect(callsOf(fc.nat(), { ...fc.readConfigureGlobal(), numRuns: 2 })).toHaveLength(2);
  });

  test("gives the predicate its values and nothing more, the same for the same seed", () => {
    fc.assert(fc.property(fc.nat(), fc.nat(), (...args) => args.length === 2));
    for (const seed of [-7, 0.25]) expect(callsOf(fc.nat(), { seed })).toEqual(callsOf(fc.nat(), { seed }));
    expect(callsOf(fc.nat(), { seed: 0.25 })).not.toEqual(callsOf(fc.nat(), { seed: 0.5 }));
  });

  test("shows a hidden value in no cause, list of cases or interrupted report", () => {
    const property = fc.property(fc.nat(), gen.constant("swordfish").hidden(), (_, password) => {
      throw new Error(`Wrong: ${password}`);
    });
    const interrupting = () => ({
      decorateRun(run) {
        let calls = 0;
        return (values) => (calls++ > 0 ? new fc.PreconditionFailure(true) : run(values));
      },
    });
    for (const parameters of [{}, { verbose: 2 }, { plugins: [interrupting] }]) {
      const text = inspect(thrownBy(() => fc.assert(property, { seed: 1, ...parameters })));
      expect(text).toContain("<hidden>");
      expect(text).not.toContain("swordfish");
    }
  });

  test("that fails throws the report, with the predicate's error as its cause", () => {
    const property = fc.property(fc.array(fc.integer()), (xs) => void expect(xs.splice(0).length).toBeLessThan(2));
    const error = thrownBy(() => fc.assert(property, { seed: 3 }));
    expect(error.message).toMatch(/^Property failed.*Counterexample:\s+\[0, 0\].*to be less than 2.*seed: 3/s);
    expect(error.message).not.toMatch(/^\s+at /m);
    expect(error.cause).toMatchObject({ name: "AssertionError", actual: 2 });
    const details = fc.check(property, { seed: 3 });
    expect(details).toMatchObject({
      failed: true,
      interrupted: false,
      seed: 3,
      counterexample: [[0, 0]],
      failures: [],
    });
    expect(fc.defaultReportMessage({ ...details })).toMatch(/Counterexample:\s+\[0,0\]/);
    const again = fc.check(property, { seed: details.seed, path: details.counterexamplePath });
    expect(again).toMatchObject({ numRuns: details.numRuns, counterexample: [[0, 0]] });
    expect(fc.check(property, { seed: 3, endOnFailure: true })).toMatchObject({ failed: true, numShrinks: 0 });
  });

  test.each([false, 0, 1, null, "", {}, claim.equal("one is two", 1, 2)])(
    "fails if the predicate returns %j",
    (returned) => {
      const details = fc.check(fc.property(fc.integer({ min: 5 }), () => returned));
      expect(details).toMatchObject({
        failed: true,
        numRuns: 1,
        counterexample: [5],
        errorInstance: expect.any(Error),
      });
      expect(fc.defaultReportMessage(details)).not.toContain("Flaky");
    },
  );

  test("counts what pre discards, and fails if that is too much", () => {
    const details = fc.check(fc.property(fc.nat(), (n) => fc.pre(n % 2 === 0)));
    expect(details).toMatchObject({ failed: false, numRuns: 100, counterexample: null, errorInstance: null });
    expect(details.numSkips).toBeGreaterThan(20);
    expect(fc.defaultReportMessage(details)).toBeUndefined();
    const starved = fc.property(fc.nat(), () => fc.pre(false));
    expect(fc.check(starved, { numRuns: 5, maxSkipsPerRun: 2 })).toMatchObject({
      failed: true,
      numSkips: 11,
      counterexample: null,
    });
    expect(() => fc.assert(starved, { numRuns: 5 })).toThrow(/gave up.*running\.test\.js/s);
  });

  test("fails if an arbitrary throws", () => {
    const broken = fc.nat().map(() => JSON.parse("{"));
    expect(() => fc.assert(fc.property(broken, () => true))).toThrow(/generator threw SyntaxError/);
  });

  test("is a promise if the property is async, whatever its predicate returns", async () => {
    await expect(fc.assert(fc.asyncProperty(fc.nat(), () => true))).resolves.toBeUndefined();
    await expect(fc.assert(fc.asyncProperty(fc.nat(), async (n) => n < 9))).rejects.toThrow(/Counterexample:\s+9/);
    await expect(fc.check(fc.asyncProperty(fc.nat(), never), { timeout: 1 })).resolves.toMatchObject({
      counterexample: [0],
      errorInstance: { message: expect.stringContaining("Timed out") },
    });
  });

  test("warns if nothing awaits it", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const slow = fc.asyncProperty(fc.nat(), () => sleep(1));
    await fc.assert(slow, { numRuns: 9 });
    expect(warn).not.toHaveBeenCalled();
    const dropped = fc.assert(slow, { numRuns: 9 });
    await new Promise(setImmediate);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("Nothing awaits the async fc.assert")]]);
    await dropped;
  });

  test("keeps its cases if it is verbose", () => {
    const property = fc.property(fc.nat(), (n) => n < 1000);
    const details = fc.check(property, { seed: 1, verbose: true });
    expect(details.failures.length).toBeGreaterThan(1);
    expect(details.failures.every(([n]) => n >= 1000)).toBe(true);
    expect(fc.defaultReportMessage(details)).toContain("failed [1000]");
    expect(fc.defaultReportMessage(details)).not.toContain("passed [");
    expect(() => fc.assert(property, { seed: 1, verbose: fc.VerbosityLevel.VeryVerbose })).toThrow("passed [999]");
  });

  test("leaves its details to a reporter", async () => {
    const reporter = vi.fn();
    fc.assert(
      fc.property(fc.nat(), () => false),
      { reporter },
    );
    await fc.assert(
      fc.asyncProperty(fc.nat(), async () => {}),
      { asyncReporter: async (details) => reporter(details) },
    );
    fc.assert(
      fc.property(fc.nat(), () => false),
      { reporter, noDefaultPlugins: true },
    );
    expect(reporter.mock.calls.map(([{ failed }]) => failed)).toEqual([true, false]);
  });
});

describe("time limits", () => {
  /** Its call number `last` never ends. */
  const stalling = (last, predicate = () => true) => {
    let calls = 0;
    return fc.asyncProperty(fc.integer({ min: 1000 }), (n) => (++calls === last ? never() : predicate(n, calls)));
  };
  // Ends the run as the time limit does, but whatever the machine's speed.
  const stopAt = (last) => () => ({
    decorateRun: (run) => (values) => (--last === 0 ? new fc.PreconditionFailure(true) : run(values)),
  });

  test("an interrupted run passes only if a case has, and nothing asks for more", async () => {
    const parameters = { numRuns: Infinity, plugins: [stopAt(4)] };
    expect(await fc.check(stalling(0), parameters)).toMatchObject({ failed: false, interrupted: true, numRuns: 3 });
    expect(await fc.check(stalling(0), { plugins: [stopAt(4)], markInterruptAsFailure: true })).toMatchObject({
      failed: true,
    });
    await expect(fc.assert(stalling(1), { interruptAfterTimeLimit: 5 })).rejects.toThrow("interrupted after 0 cases");
    const plugins = [fc.interruptAfterTimeLimit(20, { failOnInterrupt: true })];
    expect(await fc.check(stalling(3), { plugins })).toMatchObject({
      failed: true,
      interrupted: true,
      counterexample: null,
    });
    expect(
      fc.check(
        fc.property(fc.nat(), () => true),
        { skipAllAfterTimeLimit: 0, numRuns: 2 },
      ),
    ).toMatchObject({ failed: true, numRuns: 0 });
  });

  test("a failure is kept when its shrinking is interrupted", async () => {
    const details = await fc.check(
      stalling(0, (_, calls) => calls !== 3),
      { seed: 1, plugins: [stopAt(4)] },
    );
    expect(details).toMatchObject({
      failed: true,
      interrupted: true,
      numRuns: 3,
      counterexample: [expect.any(Number)],
    });
    expect(fc.defaultReportMessage(details)).toMatch(/returned false.*Shrinking was interrupted/s);
  });
});

describe("hooks and plugins", () => {
  test("a property's hooks surround each case, and get the ones that they replace", async () => {
    const log = [];
    fc.configureGlobal({ beforeEach: () => log.push("global"), afterEach: () => log.push("after") });
    const property = fc.asyncProperty(fc.constant(0), () => void log.push("case"));
    await fc.assert(
      property.beforeEach((previous) =>
        sleep(1)
          .then(previous)
          .then(() => log.push("own")),
      ),
      { numRuns: 1 },
    );
    expect(log).toEqual(["global", "own", "case", "after"]);
  });

  test("hook plugins run in order, and clean up in reverse even after a throw", () => {
    const log = [];
    const note = (text, returned) => () => log.push(text) && returned;
    const property = fc.property(fc.constant(0), note("case", true));
    const plugins = [fc.beforeEach(note("1", note("undo 1"))), fc.afterEach(note("2")), fc.beforeEach(note("3"))];
    fc.assert(property, { numRuns: 1, plugins });
    expect(log.splice(0)).toEqual(["1", "3", "case", "2", "undo 1"]);
    const broken = fc.beforeEach(() => JSON.parse("{"));
    expect(fc.check(property, { plugins: [broken, ...plugins] }).errorInstance).toBeInstanceOf(SyntaxError);
    expect(new Set(log)).toEqual(new Set(["2"]));
  });

  test("plugins wrap outermost first, and all get to end", () => {
    const log = [];
    let isOn = true;
    const plugin = (name) => (index) =>
      isOn
        ? {
            decorateRun: (run) => (values) => log.push(`${name} ${index}`) && run(values),
            onAllRunsComplete: () => expect.fail(name),
            afterAll: () => void log.push(`end ${name}`),
          }
        : {};
    fc.installGlobalPlugin(plugin("post"), "post");
    fc.installGlobalPlugin(plugin("pre"));
    expect(() => callsOf(fc.nat(), { numRuns: 1, plugins: [plugin("own")] })).toThrow("pre");
    expect(callsOf(fc.nat(), { numRuns: 1, noGlobalPlugins: true })).toHaveLength(1);
    isOn = false;
    expect(log).toEqual(["pre 0", "own 1", "post 2", "end post", "end own", "end pre"]);
  });

  test("equal values are run once, but functions are never taken for equal", () => {
    expect(callsOf(fc.nat(2), { ignoreEqualValues: true, seed: 1 }).sort()).toEqual([0, 1, 2]);
    expect(new Set(callsOf(fc.nat(99), { skipEqualValues: true, numRuns: 50, seed: 1 })).size).toBe(50);
    expect(() => callsOf(fc.nat(2), { plugins: [fc.skipEqualValues()], numRuns: 4 })).toThrow("gave up");
    expect(callsOf(fc.func(fc.nat()), { ignoreEqualValues: true })).toHaveLength(100);
  });

  test("without bias, values are spread evenly, and identifiers never meet", () => {
    const small = (values) => values.flat().filter((n) => Math.abs(n) < 1000).length;
    expect(small(callsOf(fc.integer(), { seed: 1 }))).toBeGreaterThan(10);
    expect(small(callsOf(fc.array(fc.integer()), { seed: 1, unbiased: true }))).toBe(0);
    expect(small(fc.sample(fc.noBias(fc.integer()), { seed: 1 }))).toBe(0);
    const users = fc.array(fc.record({ id: fc.oneof(fc.uuid(), fc.ulid()), age: fc.nat() }));
    fc.assert(
      fc.property(users, (all) => new Set(all.map(({ id }) => id)).size === all.length),
      { seed: 1, numRuns: 500 },
    );
    expect(shrunk(fc.noBias(fc.double({ noNaN: true })), (x) => x < 3)).toEqual([3]);
  });
});

describe("shrinking", () => {
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof({ maxDepth: 4 }, fc.nat(), tie("sum")),
    sum: fc.tuple(tie("expression"), tie("expression")),
  }));
  const list = fc.memo((depth) =>
    depth <= 0 ? fc.constant([]) : fc.oneof(fc.constant([]), fc.tuple(fc.nat(), list())),
  );
  const sized = fc.nat(9).chain((n) => fc.array(fc.nat(), { minLength: n, maxLength: n }));

  test.each([
    ["chain", sized, (xs) => !xs.some((x) => x > 8), [9]],
    ["letrec", expression, (e) => !Array.isArray(e) || ![e].flat(9).some((n) => n > 6), [0, 7]],
    ["memo", list(), (l) => l.flat(99).length < 2, [0, [0, []]]],
    ["record", fc.record({ a: fc.nat(), b: fc.string() }, { requiredKeys: [] }), (r) => !(r.a > 2), { a: 3 }],
    ["date", fc.date(), (date) => date < new Date(5), new Date(5)],
    ["anything", fc.anything(), (value) => !Array.isArray(value) || value.length === 0, [[]]],
    ["a comparator", fc.uniqueArray(fc.nat(), { comparator: (a, b) => a === b }), (xs) => xs.length < 2, [0, 1]],
    ["a large size", fc.string({ size: "large" }), (text) => text.length < 600, "a".repeat(600)],
    ["clone", fc.clone(fc.array(fc.nat()), 2), ([a]) => a.length < 1, [[0], [0]]],
    ["mixedCase", fc.mixedCase(fc.constant("abc")), (text) => !text.includes("B"), "aBc"],
    ["a generator within", fc.array(gen.int(3, 9)), (xs) => xs.length < 1, [3]],
  ])("goes through %s", (_, arbitrary, predicate, simplest) => {
    expect(shrunk(arbitrary, predicate)).toStrictEqual([simplest]);
  });

  test("stops at noShrink, and limitShrink says that it sets no limit", () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const large = fc.noBias(fc.nat());
    for (const frozen of [fc.noShrink(large), fc.limitShrink(large, 0)])
      expect(shrunk(frozen, () => false)).not.toEqual([0]);
    expect(shrunk(fc.limitShrink(large, 3), () => false)).toEqual([0]);
    expect(warn).toHaveBeenCalledOnce();
  });
});

test("arbitraries and pre work in proptest's own functions", () => {
  check(gen.array(fc.string().chain((text) => gen.constant(text.length))), fc.nat(), (lengths, n) => {
    fc.pre(n % 2 === 0);
    return n % 2 === 0 && lengths.every((length) => length <= 10);
  });
  expect([...fc.option(fc.boolean()).values()]).toEqual([null, false, true]);
});

test("a large size gives long values often", () => {
  const lengths = callsOf(fc.uint8Array({ size: "large" }), { seed: 1 }).map(({ length }) => length);
  expect(lengths.filter((length) => length > 500).length).toBeGreaterThan(8);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(1000);
});

test("sample and statistics take a count or parameters", () => {
  expect(fc.sample(fc.nat())).toHaveLength(100);
  expect(
    fc.sample(
      fc.property(fc.constant(1), fc.constant(2), () => {}),
      1,
    ),
  ).toEqual([[1, 2]]);
  expect(fc.sample(fc.constant(1), { numRuns: 3, examples: [7] })).toEqual([7, 1, 1]);
  const logger = vi.fn();
  fc.statistics(fc.constant(1), (n) => (n === 1 ? ["one", "odd"] : "other"), { numRuns: 20, examples: [2], logger });
  expect(logger.mock.calls.flat()).toEqual(["one....95.00%", "odd....95.00%", "other...5.00%"]);
});

describe("what cannot be supported, or is a mistake, says what to write", () => {
  const passing = () => fc.property(fc.nat(), () => true);
  class Custom extends fc.Arbitrary {}

  test.each([
    [() => new Custom(), "gen.custom"],
    [() => new fc.Value(1), "gen.custom"],
    [() => passing().generate(), "fc.sample"],
    [() => fc.assert(passing(), { path: "0:1" }), "examples"],
    [() => fc.assert(passing(), { randomType: "mersenne" }), "Remove it"],
    [() => fc.assert(passing(), { numRun: 5 }), 'Did you mean "numRuns"'],
    [() => fc.assert(passing(), 5), "must be an object"],
    [() => fc.assert(passing(), { examples: [1] }), "list of argument lists"],
    [() => fc.assert(passing(), { plugins: [() => ({ decorateGenerate: (f) => f })] }), "decorateGenerate"],
    [() => fc.assert(passing(), { plugins: [fc.beforeEach(async () => {})] }), "fc.asyncProperty"],
    [() => fc.assert(passing(), { asyncReporter: async () => {} }), "fc.asyncProperty"],
    [() => fc.assert(passing().afterEach(async () => {})), "fc.asyncProperty"],
    [() => fc.assert(fc.property(fc.nat(), async () => false)), "fc.asyncProperty"],
    [() => fc.check(passing(), { reporter() {} }), "fc.assert"],
    [() => fc.assert(() => true), "fc.property"],
    [() => fc.property(fc.nat, () => true), "forget to call"],
    [() => fc.configureGlobal({ baseSize: "huge" }), "xlarge"],
    [() => fc.commands([fc.constant({})], { replayPath: "A:B" }), "seed"],
    [() => fc.integer(1, 9), "{ min, max }"],
    [() => fc.integer({ min: 2 ** 31 }), "above max"],
    [() => fc.float({ max: 0.1 }), "Math.fround"],
    [() => fc.double({ min: 1, max: 1, maxExcluded: true }), "no allowed"],
    [() => fc.array(fc.nat(), { maxLenght: 2 }), 'Did you mean "maxLength"'],
    [() => fc.array(fc.nat(), { size: 5 }), '"+1"'],
    [() => fc.string({ minLength: 3, maxLength: 2 }), "minLength (3) is above maxLength (2)"],
    [() => fc.string({ unit: "ascii" }), "binary-ascii"],
    [() => fc.record({ a: fc.nat() }, { requiredKeys: ["b"] }), "not a field"],
    [() => fc.oneof({ depth: 1 }, fc.nat()), "no option"],
    [() => fc.sample(fc.letrec((tie) => ({ a: tie("b") })).a), 'tie("b")'],
    [() => fc.sample(fc.uniqueArray(fc.boolean(), { minLength: 3 })), "only 2 distinct"],
  ])("%s", (mistake, advice) => {
    expect(thrownBy(mistake)).toMatchObject({ name: "UsageError", message: expect.stringContaining(advice) });
  });
});
