import { existsSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { decodeToken } from "../../src/lib/choice/token.js";
import { fingerprint } from "../../src/lib/value/hash.js";
import { SharedCorpus, trimCorpora } from "../../src/runner/store/corpus.js";
import { inline, project, ROOT } from "../support/cli.js";

/** A run whose properties all fail ends as soon as they have. */
const AMPLE = ["--fuzz", "100s", "--seed", 1];
const CORPUS = "node_modules/.cache/proptest/corpus";
const corpusFiles = (app) => readdirSync(app.path(CORPUS)).map((name) => join(app.path(CORPUS), name));
const corpusOf = (app) =>
  readFileSync(corpusFiles(app)[0], "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => decodeToken(line).choices);

test("finds every planted bug of the benchmark", async () => {
  const deep = (name) => readFileSync(join(ROOT, "bench/workloads/deep", name), "utf8");
  const app = inline(`import bugs from "./bugs.js"; for (const name in bugs) property(name, ...bugs[name]);`, {
    "bugs.js": deep("bugs.js"),
    "subjects.ts": deep("subjects.ts"),
  });
  const { properties } = await app.json(...AMPLE, "--no-shrink");
  expect(properties.length).toBeGreaterThanOrEqual(12);
  for (const { name, failure } of properties) expect(failure?.errors[0].frames[0].file, name).toBe("subjects.ts");
});

test("a find is shrunk, placed and saved, and a plain run replays it", async () => {
  const app = inline(
    `import { check } from "./check.ts";
    property("deep", gen.array(gen.int()), gen.string(), async (xs, text) => check(await xs, text));`,
    {
      "check.ts": `const enum Code { Magic = 0x5ca1ab00 + 0x1e }
        export function check(xs: number[], text: string): void {
          if (xs[1] === Code.Magic && text.includes("sesame")) throw new RangeError(String(check).match(/__proptest[P]robes/) ? "probed" : "plain");
        }`,
    },
  );
  expect((await app.json("--seed", 1)).status).toBe(0);
  expect(existsSync(app.path(CORPUS))).toBe(false);
  const { status, named } = await app.json(...AMPLE);
  const { failure } = named.deep;
  expect(status).toBe(1);
  expect(failure).toMatchObject({ inputs: ["[0, 1554098974]", '"sesame"'], foundBy: "fuzzing", flaky: false });
  expect(failure.errors[0]).toMatchObject({ message: "plain", excerpt: { site: { file: "check.ts", line: 3 } } });
  expect(app.saved()).toHaveLength(1);
  expect((await app.json()).named.deep.failure).toMatchObject({ inputs: failure.inputs, foundBy: "saved" });
});

test("instruments the project's modules and no dependency, and maps a failure that only probes cause", async () => {
  const code = "export const isProbed = () => /__proptest[P]robes/.test(String(isProbed));";
  const app = inline(
    `import * as own from "./own.ts"; import * as js from "js"; import * as ts from "ts/index.ts";
    property("probed", gen.int(), () => { if (own.isProbed()) throw new Error([js.isProbed(), ts.isProbed()].join()); });`,
    {
      "own.ts": code,
      "node_modules/js/package.json": '{ "type": "module" }',
      "node_modules/js/index.js": code,
      "node_modules/ts/index.ts": code,
    },
  );
  const { failure } = (await app.json(...AMPLE)).named.probed;
  expect(failure.message).toMatch(/false,false\n.*without instrumentation/);
  expect(failure.errors[0].frames[0]).toMatchObject({ file: "a.prop.ts", line: 3, column: 69 });
  expect(failure).toMatchObject({ flaky: true, command: expect.stringContaining("--fuzz 100s") });
});

test("guides through CommonJS, decorators, lazy imports and modules that ask where they are", async () => {
  const app = inline(
    `import old from "./old.cjs";
    const same = (method: any, _: unknown) => method;
    class Gate { @same static opens(n: number) { return n === import.meta.url.length * 1234567; } }
    property("p", gen.int(), gen.int(), gen.int(), async (a, b, c) => {
      const { opens } = await import("./lazy.ts");
      return !(Gate.opens(a) && old.opens(b) && opens(c));
    });`,
    {
      "old.cjs": 'exports.opens = (n) => n === 192837465 && require("node:path").isAbsolute(__dirname);',
      "lazy.ts": "export const opens = (n: number) => n === -918273645;",
    },
  );
  const { named, warnings } = await app.json(...AMPLE, "--no-shrink");
  expect(named.p.failure.inputs.slice(1)).toEqual(["192837465", "-918273645"]);
  expect(warnings).toEqual([]);
});

test.each([
  ["hang", "for (;;);", /Timed out/],
  ["crash", 'process.kill(process.pid, "SIGKILL");', /SIGKILL/],
  ["stray error", 'void Promise.reject(new Error("late"));', /late/],
])("names the input behind a %s", async (_, action, message) => {
  const app = inline(`property("bad", gen.int(), (n) => { if (n === 192837465) ${action} });`);
  const { failure } = (await app.json(...AMPLE, "--timeout", 500, "--no-shrink", "--workers", 1)).named.bad;
  expect(failure).toMatchObject({ inputs: ["192837465"], message: expect.stringMatching(message), flaky: false });
});

test("every kind of property gets its verdict, and those that hold end", async () => {
  const app = inline(
    `property("holds", gen.int(), (n, t) => t.target(-Math.abs(n - 5)));
    property("discards", gen.int(), (_, t) => t.discard());
    property("counted", { runs: 50, maxFailure: 1 }, gen.int(), () => true);
    property("small", gen.bool(), () => true);
    property("large", gen.int(0, 4999), () => true);
    property.skip("skipped", gen.int(), () => false);`,
    {
      "b.prop.ts": `import { gen, property } from "proptest"; property("elsewhere", { runs: 1e9 }, gen.string(), () => true);`,
    },
  );
  const { named, warnings } = await app.json("--fuzz", "300ms", "--prove", "--seed", 1);
  const gist = Object.entries(named).map(([name, { status, fuzz }]) => `${name} ${status}${fuzz ? " fuzzed" : ""}`);
  expect(gist).toEqual([
    "holds passed fuzzed",
    "discards gave-up fuzzed",
    "counted passed",
    "small proved",
    "large proved",
    "skipped skipped",
    "elsewhere passed fuzzed",
  ]);
  expect(named.holds.targets).toHaveLength(1);
  expect(warnings).toContainEqual(expect.stringContaining("fewer cases than a plain run"));
});

test("fuzzing meets the expectations of .fails, .some and .none", async () => {
  const app = inline(`property.fails("fails", gen.int(), (n) => n !== 192837465);
    for (const kind of ["some", "none"]) property[kind](kind, gen.int(), (n) => n === 192837465);`);
  const { named } = await app.json(...AMPLE);
  expect(named.fails).toMatchObject({ status: "passed", counterexample: { inputs: ["192837465"] } });
  expect(named.some.status).toBe("passed");
  expect(named.none).toMatchObject({ status: "failed", failure: { inputs: ["192837465"], flaky: false } });
});

describe("the corpus", () => {
  const MAGIC = 192837465;
  const hasMagic = (app) => corpusOf(app).some(([n]) => n === MAGIC);

  test("survives Ctrl-C and damage, and the next run goes on from it", async () => {
    const app = inline(`property("p", gen.int(), (n) => { if (n === ${MAGIC}) return true; });`);
    const { child, output, done } = app.start(...AMPLE, "--workers", 1);
    const status = /fuzzing p: [\d,]+ cases, [\d,]+ cases\/s, \d+ branches, last new .+ ago/;
    await vi.waitFor(() => expect(output.stdout).toMatch(status), { timeout: 60_000 });
    child.kill("SIGINT");
    expect(await done).toMatchObject({ status: 130, stdout: expect.stringMatching(/stopped after .* fuzzed to/) });
    expect(hasMagic(app)).toBe(true);

    const [path] = corpusFiles(app);
    writeFileSync(
      path,
      Buffer.concat([Buffer.from("\0\xff junk\np1.a.b.c\np9.\n"), readFileSync(path), Buffer.from("p1.")]),
    );
    // The number is nowhere in this code, so only the corpus has it.
    const hash = JSON.stringify(btoa(String(MAGIC)));
    app.write(
      "a.prop.ts",
      `import { gen, property } from "proptest"; property("p", gen.int(), (n) => !new Set([${hash}]).has(btoa(n)));`,
    );
    const { p } = (await app.json(...AMPLE, "--workers", 1)).named;
    expect(p.failure.inputs).toEqual([String(MAGIC)]);
    expect(p.runs).toBeLessThan(100);
  });

  test("takes the finds of two runs at once, and forgets what they drop", () => {
    const app = project();
    const open = () => new SharedCorpus(app.root, { file: "a", name: "p" });
    const [first, second] = [open(), open()];
    first.update([[1], [-0, Number.NaN]], []);
    second.update([[3]], []);
    first.save();
    second.save();
    expect(corpusOf(app)).toEqual([[3], [1], [-0, Number.NaN]]);
    second.update([], [fingerprint([1])]);
    second.save();
    expect(corpusOf(app)).toEqual([[3], [-0, Number.NaN]]);
  });

  test("is bounded, for each property and in all", () => {
    const app = project();
    for (const name of ["old", "new"]) {
      const corpus = new SharedCorpus(app.root, { file: "a", name });
      corpus.update([[7], ...Array.from({ length: 20 }, (_, i) => new Array(6000).fill(i + 0.5))], []);
      corpus.save();
      if (name === "old") utimesSync(corpusFiles(app)[0], 1, 1);
    }
    for (const path of corpusFiles(app)) expect(statSync(path).size).toBeLessThanOrEqual(2 ** 20);
    expect(corpusOf(app)[0]).toEqual([7]);
    trimCorpora(app.root, 2 ** 20);
    expect(corpusFiles(app).map((path) => statSync(path).mtimeMs > 1000)).toEqual([true]);
  });

  test("that cannot be written is a warning", async () => {
    const app = inline(`property("p", gen.int(), () => true);`, { [CORPUS]: "a file" });
    const report = await app.json("--fuzz", "200ms");
    expect(report.status).toBe(0);
    expect(report.warnings).toContainEqual(expect.stringMatching(/corpus could not be saved/));
  });
});

test("bad durations, and modes that cannot be fuzzed, are refused", async () => {
  const app = inline("");
  const modes = [["--browser"], ["--shard", "1/2"], ["--replay"], ["--case", "x"], ["--watch"], ["--debug"]];
  const cases = [
    ...["60", "0s", "a.prop.ts"].map((text) => [[text], /--fuzz must be a duration/]),
    ...modes.map((flags) => [["1s", ...flags], new RegExp(`cannot be used with option '${flags[0]}`)]),
  ];
  for (const [args, message] of cases) {
    expect(await app.run("--fuzz", ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  }
});
