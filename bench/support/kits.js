// One small vocabulary over three libraries, so that a workload is written once and runs on each.
// A workload's body returns false to fail and SKIP to discard its input.
export const SKIP = Symbol("skip");

const ALPHA_NUMERIC = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

export function proptestKit({ gen, runProperty }) {
  return {
    name: "proptest",
    int: (min, max) => (min === undefined ? gen.int() : gen.int(min, max)),
    bigint: () => gen.bigint(),
    float: (min, max) => gen.float({ min, max }),
    bool: () => gen.bool(),
    string: (size) => gen.string(size),
    alphaNumeric: (size) => gen.string({ ...size, chars: gen.alphaNumeric() }),
    date: () => gen.date(),
    constant: (value) => gen.constant(value),
    array: (item, size) => gen.array(item, size),
    tuple: (...items) => gen.tuple(...items),
    record: (fields) => gen.record(fields),
    oneOf: (...options) => gen.oneOf(...options),
    flatMap: (source, next) => source.flatMap(next),
    recursive: (leaf, branch) => gen.recursive(leaf, branch),
    pick: (values) => gen.pick(values),
    dictionary: (key, value) => gen.dictionary(key, value),
    json: () => gen.json(),
    run(gens, body, { seed, runs, shrink }) {
      const result = runProperty({ seed, runs, shrink }, ...gens, (...args) => {
        const t = args.pop();
        const verdict = body(...args);
        if (verdict === SKIP) t.discard();
        return verdict;
      });
      return result.failure?.inputs;
    },
    pass: (source, body, runs) => runProperty({ seed: 1, runs }, source, body).runs,
  };
}

export function fastCheckKit(fc) {
  const length = (size = {}) => ({
    ...(size.min !== undefined && { minLength: size.min }),
    ...(size.max !== undefined && { maxLength: size.max }),
  });
  const alphaNumeric = fc.constantFrom(...ALPHA_NUMERIC);
  return {
    name: "fast-check",
    int: (min, max) => (min === undefined ? fc.integer() : fc.integer({ min, max })),
    bigint: () => fc.bigInt(),
    float: (min, max) => (min === undefined ? fc.double() : fc.double({ min, max, noNaN: true })),
    bool: () => fc.boolean(),
    string: (size) => fc.string(length(size)),
    alphaNumeric: (size) => fc.string({ ...length(size), unit: alphaNumeric }),
    date: () => fc.date({ noInvalidDate: true }),
    constant: (value) => fc.constant(value),
    array: (item, size) => fc.array(item, length(size)),
    tuple: (...items) => fc.tuple(...items),
    record: (fields) => fc.record(fields, { noNullPrototype: true }),
    oneOf: (...options) => fc.oneof(...options),
    flatMap: (source, next) => source.chain(next),
    recursive: (leaf, branch) =>
      fc.letrec((tie) => ({
        node: fc.oneof({ depthSize: "small", withCrossShrink: true }, leaf, branch(tie("node"))),
      })).node,
    pick: (values) => fc.constantFrom(...values),
    dictionary: (key, value) => fc.dictionary(key, value, { noNullPrototype: true }),
    json: () => fc.jsonValue(),
    async run(gens, body, { seed, runs, shrink }) {
      const property = fc.property(...gens, (...args) => {
        const verdict = body(...args);
        fc.pre(verdict !== SKIP);
        return verdict;
      });
      const result = await fc.check(property, { seed, numRuns: runs, endOnFailure: !shrink });
      return result.counterexample ?? undefined;
    },
    pass: async (source, body, runs) => (await fc.check(fc.property(source, body), { seed: 1, numRuns: runs })).numRuns,
  };
}

export function hegelKit({ generators: gs, test, Database, HealthCheck, Phase, Verbosity }) {
  const size = ({ min, max } = {}) => ({ minSize: min, maxSize: max });
  const quiet = {
    database: Database.disabled,
    verbosity: Verbosity.Quiet,
    suppressHealthCheck: Object.values(HealthCheck),
    reportMultipleFailures: false,
    printBlob: false,
  };
  class Falsified extends Error {}
  // Hegel has neither plain objects nor JSON values, so both are made from its primitives.
  const dictionary = (key, value) => gs.maps(key, value).map((entries) => Object.fromEntries(entries));
  const finite = gs.floats({ allowNan: false, allowInfinity: false });
  const scalar = gs.oneOf(gs.just(null), gs.booleans(), gs.integers(), finite, gs.text());
  return {
    name: "Hegel",
    slow: true,
    int: (minValue = -(2 ** 31), maxValue = 2 ** 31 - 1) => gs.integers({ minValue, maxValue }),
    bigint: () => gs.bigIntegers(),
    float: (minValue, maxValue) => gs.floats({ minValue, maxValue }),
    bool: () => gs.booleans(),
    string: (bounds) => gs.text(size(bounds)),
    alphaNumeric: (bounds) => gs.text({ ...size(bounds), alphabet: ALPHA_NUMERIC }),
    date: () => gs.datetimes().map((text) => new Date(`${text}Z`)),
    constant: (value) => gs.just(value),
    array: (item, bounds) => gs.arrays(item, size(bounds)),
    tuple: (...items) => gs.tuples(...items),
    record: (fields) => gs.record(fields),
    oneOf: (...options) => gs.oneOf(...options),
    flatMap: (source, next) => source.flatMap(next),
    recursive: (leaf, branch) => gs.recursive(leaf, branch),
    pick: (values) => gs.sampledFrom(values),
    dictionary,
    // With the default of 100 leaves, a case takes over ten times as long.
    json: () =>
      gs.recursive(scalar, (self) => gs.oneOf(gs.arrays(self), dictionary(gs.text(), self)), { maxLeaves: 10 }),
    run(gens, body, { seed, runs, shrink }) {
      const phases = shrink ? [Phase.Generate, Phase.Shrink] : [Phase.Generate];
      let last;
      try {
        test(
          (tc) => {
            const inputs = gens.map((source) => tc.draw(source));
            const verdict = body(...inputs);
            tc.assume(verdict !== SKIP);
            if (verdict !== false) return;
            last = inputs;
            throw new Falsified();
          },
          { ...quiet, seed, testCases: runs, phases },
        );
      } catch (error) {
        if (!last) throw error;
      }
      return last;
    },
    pass(source, body, runs) {
      let done = 0;
      test(
        (tc) => {
          body(tc.draw(source));
          done++;
        },
        { ...quiet, seed: 1, testCases: runs },
      );
      return done;
    },
  };
}

/** Loads each library's kit, by the name that `--libraries` takes. */
export const LIBRARIES = {
  proptest: async () => proptestKit(await import("proptest")),
  "fast-check": async () => fastCheckKit(await import("fast-check")),
  hegel: async () => hegelKit(await import("@hegeldev/hegel")),
};
