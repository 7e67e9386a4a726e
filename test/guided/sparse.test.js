import { gen, runProperty } from "proptest";
import { describe, expect, test } from "vitest";
import { inline } from "../support/cli.js";

const tree = gen.recursive(gen.constant(null), (self) => gen.record({ key: gen.int(), left: self, right: self }));
const keysOf = (node) => (node ? [...keysOf(node.left), node.key, ...keysOf(node.right)] : []);
const isSearchTree = (node) => keysOf(node).every((key, i, keys) => i === 0 || keys[i - 1] < key);
const heightOf = (node) => (node ? 1 + Math.max(heightOf(node.left), heightOf(node.right)) : 0);
const isLevel = (node) =>
  !node || (Math.abs(heightOf(node.left) - heightOf(node.right)) < 2 && isLevel(node.left) && isLevel(node.right));
const isValid = (node) => isSearchTree(node) && isLevel(node);

// A term is an index of an enclosing function, a function `[body]`, or a call `[function, argument]`.
const term = gen.recursive(gen.int(), (self) => gen.oneOf(gen.tuple(self), gen.tuple(self, self)));
const isClosed = (part, depth = 0) =>
  Array.isArray(part) ? part.every((each) => isClosed(each, depth + 2 - part.length)) : part >= 0 && part < depth;
const indicesOf = (part) => [part].flat(Number.POSITIVE_INFINITY);

const settings = { seed: 1, runs: 400, shrink: false };
/** Too few discards are allowed for growth. */
const RANDOM_ONLY = { maxDiscardRatio: 49 };

describe("cases are built on the accepted ones", () => {
  test.each([
    [
      "a large search tree, and a key in it",
      [tree, gen.int()],
      isValid,
      (node, key) => keysOf(node).length >= 8 && keysOf(node).includes(key),
    ],
    [
      "a closed term of many variables",
      [term],
      isClosed,
      (part) => indicesOf(part).length >= 12 && new Set(indicesOf(part)).size >= 3 && part.length === 2,
    ],
    [
      "a long list whose items refer to earlier ones",
      [gen.array(gen.int())],
      (parents) => parents.every((parent, i) => i === 0 || (parent >= 0 && parent < i)),
      (parents) => new Set(parents).size >= 7 && parents.some((parent, i) => i > 1 && parent < parents[i - 1] - 4),
    ],
  ])("%s", (_, gens, accepts, isWanted) => {
    const hits = (more) => {
      let found = 0;
      // One seed's count varies tenfold.
      for (const seed of [1, 2, 3]) {
        runProperty({ ...settings, ...more, seed }, ...gens, (...args) => {
          args.at(-1).assume(accepts(args[0]));
          if (isWanted(...args)) found++;
        });
      }
      return found;
    };
    const [grown, random] = [hits({}), hits({ maxDiscardRatio: 10 })];
    expect(grown).toBeGreaterThan(6 + 3 * random);
  });

  const isSmall = (node) => keysOf(node).length < 8;

  test("behind a filter, whose rejections are no discards", () => {
    const result = runProperty(settings, tree.filter(isValid), isSmall);
    expect(result).toMatchObject({ status: "failed", discards: 0 });
  });

  test("that an async body draws, and the failure shrinks", async () => {
    const { failure } = await runProperty({ ...settings, shrink: 100 }, async (t) => {
      const node = t.draw(tree);
      t.assume(isValid(node));
      return isSmall(node);
    });
    expect(failure).toMatchObject({ flaky: false });
    expect(failure.shrinks).toBeGreaterThan(0);
  });

  test("early, where random cases alone would give up", () => {
    const digits = gen.array(gen.int({ min: 0, max: 9, distribution: "uniform" }), { min: 12, max: 12 });
    const body = (all, t) => t.assume(all[0] === 3 && all[5] === 1 && all[9] === 7);
    expect(runProperty({ seed: 1, runs: 100 }, digits, body).status).toBe("passed");
    expect(runProperty({ seed: 1, runs: 100, ...RANDOM_ONLY }, digits, body).status).toBe("gave-up");
  });
});

describe("the cases stay independent", () => {
  const inputsOf = (more, gens, accepts) => {
    const inputs = [];
    runProperty({ ...settings, runs: 60, ...more }, ...gens, (...args) => {
      args.pop().assume(accepts(...args));
      inputs.push(args);
    });
    return inputs;
  };

  test.each([
    ["under a count", { maxFailure: 1 }, [tree], isValid],
    ["under checkCoverage", { checkCoverage: true }, [tree], isValid],
    ["beside an exhaustive argument", { maxDiscardRatio: 500 }, [tree, gen.bool().exhaustive()], isValid],
    ["if discards have nothing to do with size", {}, [gen.int(), gen.int()], (a, b) => a > b && a % 2],
  ])("%s", (_, more, gens, accepts) => {
    const inputs = inputsOf(more, gens, accepts);
    expect(inputs).toHaveLength(60);
    expect(inputs).toEqual(inputsOf({ ...more, ...RANDOM_ONLY }, gens, accepts));
  });
});

test("the command grows the same cases on any number of workers, and names the assumption", async () => {
  const app = inline(`property("short", { runs: 400 }, gen.array(gen.int()), (xs, t) => {
      // Slow enough for a second worker to join in.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.3);
      t.assume(xs.every((x, i) => (x & 3) === (i & 3)));
      t.collect(xs.length);
    });`);
  const reports = await Promise.all([1, 3].map((workers) => app.json("--seed", 5, "--workers", workers)));
  const [one, three] = reports.map(({ named }) => ({ ...named.short, durationMs: 0 }));
  expect(three).toEqual(one);
  expect(one.statistics[0].rows.length).toBeGreaterThan(8);
  expect(one.warnings).toContainEqual(expect.stringMatching(/^The assumption at a\.prop\.ts:5 accepted mostly tiny/));
});
