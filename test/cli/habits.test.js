import { beforeAll, describe, expect, test } from "vitest";
import { inline } from "../support/cli.js";

describe.concurrent("merge", () => {
  const app = inline("", {
    "caf\u00e9.prop.ts":
      'import { gen, property } from "proptest"; property("p", { runs: 2000 }, gen.int(), () => true);',
  });
  const decomposed = inline("", { "cafe\u0301.prop.ts": app.read("caf\u00e9.prop.ts") });
  beforeAll(() =>
    Promise.all(
      [app, decomposed].map((each, i) =>
        each.run("caf", "--seed", 1, "--shard", `${i + 1}/2`, "--reporter", `json=${app.path(`r\u00e9s/${i}.json`)}`),
      ),
    ),
  );

  test("expands a glob, joins names in either normal form, and takes the flags before it", async () => {
    const { status, stdout } = await app.run(
      "--reporter",
      "json",
      "merge",
      "re\u0301s/*.json",
      "--reporter",
      "tap=tap",
    );
    expect(JSON.parse(stdout).properties).toMatchObject([{ file: "caf\u00e9.prop.ts", status: "passed", runs: 2000 }]);
    expect(app.read("tap")).toContain("ok 1");
    expect(status).toBe(0);
  });

  test.for([
    [["merge", "none/*.json"], "No report matches none/*.json."],
    [["--seed", 1, "merge", "r\u00e9s/*.json"], '--seed does not go with "proptest merge".'],
  ])("refuses %j", async ([args, message]) => {
    expect(await app.run(...args)).toMatchObject({ status: 2, stderr: `error: ${message}\n` });
  });
});

describe("one run with warnings", () => {
  const FORMATS = ["pretty", "json", "junit", "tap", "github", "html"];
  const app = inline(
    `property("rare", { runs: 20 }, gen.int(), (_, t) => t.cover(50, false, "${"long ".repeat(50)}"));
    property.fails("typo", gen.string(), (text) => lenght(text) < 5);
    property("wordy", gen.int(), () => { throw new Error("first" + "\\n💥 100% wrong".repeat(20) + "💥".repeat(5000)); });`,
    { "empty.prop.ts": "" },
  );
  beforeAll(() => app.run(...FORMATS.flatMap((name) => ["--reporter", `${name}=${name}`])));

  test.each(FORMATS)("%s gives each once, and whole", (name) => {
    const { warnings, properties } = JSON.parse(app.read("json"));
    expect([warnings, properties[0].warnings]).toEqual([[expect.any(String)], [expect.stringContaining("coverage")]]);
    const ending = properties[0].warnings[0]
      .split('"')
      .at(-1)
      .replaceAll("%", name === "github" ? "%25" : "%");
    for (const text of [warnings[0], ending]) expect(app.read(name).split(text), text).toHaveLength(2);
  });

  test("the error that satisfied property.fails is shown", () => {
    expect(app.read("pretty")).toMatch(/fails as expected.*\n +ReferenceError: lenght is not defined\n/);
  });

  test("an annotation fits what GitHub shows, with its input and its command", () => {
    const text = decodeURIComponent(/^::error .*?::(.*)$/m.exec(app.read("github"))[1]);
    expect(text.length).toBeLessThanOrEqual(4096);
    expect(text).toMatch(/^Counterexample:[^\ufffd]*Error: first[^\ufffd]*the log has the rest[^\ufffd]*--case \S+$/);
  });
});
