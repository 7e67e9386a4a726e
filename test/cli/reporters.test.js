import { SaxesParser } from "saxes";
import { Parser } from "tap-parser";
import { beforeAll, describe, expect, test } from "vitest";
import { inline } from "../support/cli.js";

const NASTY = '<b a="1">&amp;]]> # SKIP \u001b[2J\u0000\u009b\ud800\n::error::boo ##[error]boo %0A {';
const VISIBLE = '<b a="1">&amp;]]> # SKIP \\u001b[2J\\u0000\\u009b';
const FORMATS = ["pretty", "json", "junit", "tap", "github"];

function parseXml(text) {
  const parser = new SaxesParser();
  const elements = [];
  parser.on("opentag", ({ name, attributes }) => elements.push({ tag: name, text: "", ...attributes }));
  parser.on("text", (chunk) => {
    if (elements.length > 0) elements.at(-1).text += chunk;
  });
  parser.write(text).close();
  return (tag) => elements.filter((element) => element.tag === tag);
}

describe("one run, in every format", () => {
  const app = inline(
    `const nasty = ${JSON.stringify(NASTY)};
    property(nasty, gen.constant(nasty), (text, t) => { console.log(text); t.note(text); throw new Error(text); });
    property("holds", { runs: 30 }, gen.int(), (n, t) => { t.assume(n % 2); t.label("odd"); t.tabulate("sign", n < 0 ? "-" : "+"); });
    property("gives up", { runs: 1, maxDiscardRatio: 2 }, gen.int(), (_, t) => t.discard());
    property.skip("later", () => false);`,
    { "broken.prop.ts": "\nconst x = (;" },
  );
  beforeAll(async () => {
    const flags = FORMATS.flatMap((name) => ["--reporter", `${name}=out/${name}`]);
    const env = { GITHUB_WORKSPACE: app.path("..") };
    const { status, stdout } = await app.run(...flags, "--observe", "out/observe", "--seed", 1, { env });
    expect(status).toBe(2);
    expect(stdout).toContain("1 failed, 1 gave up, 1 passed, 1 skipped, 1 error");
  });

  test.each([...FORMATS, "observe"])("%s holds no control character, and no command but its own", (name) => {
    const lines = app.read(`out/${name}`).split("\n");
    expect(lines.filter((line) => /(?!\t)\p{Cc}/u.test(line))).toEqual([]);
    const commands = lines.filter((line) => /^\s*::|##\[/.test(line));
    expect(commands).toEqual(name === "github" ? Array(3).fill(expect.stringMatching(/^::error file=/)) : []);
  });

  test("JSON gives the text back exactly", () => {
    expect(JSON.parse(app.read("out/json")).properties[0]).toMatchObject({
      name: NASTY,
      failure: { message: `Error: ${NASTY}` },
    });
  });

  test("JUnit is read back by an XML parser", () => {
    const all = parseXml(app.read("out/junit"));
    expect(all("testsuites")).toMatchObject([{ tests: "5", failures: "2", errors: "1", skipped: "1" }]);
    expect(all("testcase").map(({ name }) => name)).toEqual([
      expect.stringContaining(VISIBLE),
      "holds",
      "gives up",
      "later",
      "broken.prop.ts could not run",
    ]);
    expect(all("failure")).toMatchObject([{ type: "failed" }, { type: "gave-up" }]);
    expect(all("failure")[0].text).toMatch(
      /Counterexample:[\s\S]*\n::error::boo[\s\S]*npx proptest a\.prop\.ts --case/,
    );
    expect(all("b")).toEqual([]);
  });

  test("TAP is read back by a TAP parser", () => {
    const events = Parser.parse(app.read("out/tap"), { strict: true });
    const points = events.filter(([type]) => type === "assert").map(([, point]) => point);
    expect(points.map(({ ok, skip }) => (skip ? "skip" : ok))).toEqual([false, true, false, "skip", false]);
    expect(points[0].name).toContain(VISIBLE);
    expect(points[0].diag).toMatchObject({ message: `Error: ${NASTY}`, at: { file: "a.prop.ts", line: 3 } });
    expect(events.filter(([type]) => type === "extra" || type === "child")).toEqual([]);
  });

  test("GitHub annotations point into the workspace", () => {
    const annotations = app.read("out/github").match(/^::.*?::/gm);
    expect(annotations).toEqual([
      expect.stringMatching(
        /^::error file=proptest-test-\w+\/a\.prop\.ts,line=3,title=<b .*%0A%3A%3Aerror.*%250A \{::$/,
      ),
      expect.stringMatching(/a\.prop\.ts,line=5,title=gives up::$/),
      expect.stringMatching(/broken\.prop\.ts,line=2,/),
    ]);
  });

  test("--observe writes a line for each case", () => {
    const lines = app
      .read("out/observe")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const holds = lines.filter(({ property }) => property === "a.prop.ts > holds");
    const passed = holds.filter(({ status }) => status === "passed");
    expect(passed).toHaveLength(30);
    expect(holds.length - 30).toBe(JSON.parse(app.read("out/json")).properties[1].discards);
    expect(passed[0]).toEqual({
      type: "test_case",
      run_start: expect.any(Number),
      property: "a.prop.ts > holds",
      status: "passed",
      status_reason: "",
      representation: expect.stringMatching(/^-?\d+$/),
      arguments: { "argument 1": passed[0].representation },
      how_generated: "random",
      features: { odd: "yes", sign: passed[0].representation < 0 ? "-" : "+" },
      coverage: null,
      timing: { "execute:test": expect.any(Number) },
      metadata: { file: "a.prop.ts", name: "holds", seed: 1, phase: "case" },
    });
    expect(new Set(lines.map(({ status }) => status))).toEqual(new Set(["passed", "failed", "gave_up"]));
  });
});

test("failures lists the saved failures, and clears all but the damaged", async () => {
  const app = inline('property("small", gen.int(), (n) => n < 77);', { ".proptest/failures/bad.json": "{" });
  await app.run("--seed", 1);
  expect((await app.run("failures")).stdout).toMatch(
    /^small {2}a\.prop\.ts\n {2}77\n.*\n.*bad\.json is damaged.*\n1 saved failure\.\n$/,
  );
  expect(await app.run("failures", "--clear")).toMatchObject({ status: 0 });
  expect(app.saved()).toEqual(["bad.json"]);
});
