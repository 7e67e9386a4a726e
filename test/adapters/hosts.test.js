import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { inline, project, ROOT } from "../support/cli.js";
import { HOSTS, install, installHosts, shell } from "../support/hosts.js";

const NAMES = "{ afterAll, afterEach, beforeAll, beforeEach, configure, gen, property, prove, suite }";
const BODY = readFileSync(join(ROOT, "fixtures/hosts/properties.js"), "utf8").replace(/.*/, "");
const lineOf = (comment) => BODY.split("\n").findIndex((line) => line.endsWith(`// ${comment}`)) + 1;
const RECORD = 'const record = (word) => fs.appendFileSync("log", word + " ");';
const EXPECT = "const assertEqual = (a, b) => expect(a).toEqual(b);";

/** Vitest and Jest write the same JSON report. */
function readJson(app) {
  const tests = JSON.parse(app.read("report.json")).testResults.flatMap((file) => file.assertionResults);
  return tests.map(({ ancestorTitles, title, status, failureMessages }) => ({
    name: [...ancestorTitles, title].join(" > "),
    status: status === "pending" ? "skipped" : status,
    stack: failureMessages[0],
  }));
}

const NODE_REPORTER = `export default async function* (events) {
  const [tests, titles] = [[], []];
  for await (const { type, data } of events) {
    if (type === "test:start") titles.splice(data.nesting, Infinity, data.name);
    if (!/^test:(pass|fail)/.test(type) || data.details.type === "suite") continue;
    const status = data.skip ? "skipped" : type === "test:pass" ? "passed" : "failed";
    tests.push({ name: titles.join(" > "), status, stack: data.details.error?.cause.stack });
  }
  yield JSON.stringify(tests);
}`;

const vitest = (from) => ({
  from,
  packages: ["vitest", ".bin/vitest"],
  head: `import fs from "node:fs"; import { describe, expect } from "vitest"; import ${NAMES} from "proptest/vitest"; ${EXPECT}`,
  run: "node_modules/.bin/vitest run --testTimeout 300 --reporter default --reporter json --outputFile report.json",
  read: readJson,
  diff: /- Expected\n\+ Received\n\n {2}\{\n- {3}"total": 100,\n\+ {3}"total": 99,/,
});
const jest = {
  from: HOSTS,
  packages: ["jest", ".bin/jest"],
  run: "node_modules/.bin/jest --testTimeout 300 --json --outputFile report.json",
  read: readJson,
  diff: /- {3}"total": 100,\n\s*\+ {3}"total": 99,/,
};
const hosts = {
  "Vitest 4": vitest(ROOT),
  "Vitest 3": vitest(HOSTS),
  "Jest, in CommonJS": {
    ...jest,
    files: { "package.json": "{}" },
    head: `const fs = require("node:fs"); const ${NAMES} = require("proptest/jest"); ${EXPECT}`,
  },
  "Jest, in ES modules": {
    ...jest,
    head: `import fs from "node:fs"; import ${NAMES} from "proptest/jest"; ${EXPECT}`,
    run: `NODE_OPTIONS=--experimental-vm-modules ${jest.run}`,
  },
  "node:test": {
    packages: [],
    files: { "reporter.js": NODE_REPORTER },
    head: `import fs from "node:fs"; import { describe } from "node:test"; import { deepStrictEqual as assertEqual } from "node:assert"; import ${NAMES} from "proptest/node-test";`,
    run: "node --test --test-reporter spec --test-reporter-destination stdout --test-reporter ./reporter.js --test-reporter-destination report.json a.test.js",
    read: (app) => JSON.parse(app.read("report.json")),
    diff: /- \{ total: 100 \}\n\s*\+ \{ total: 99 \}/,
  },
};

beforeAll(installHosts);

describe.each(Object.entries(hosts))("%s", (_, host) => {
  const app = project({ "a.test.js": `${host.head} ${RECORD}${BODY}`, ...host.files });
  const TOTAL = "cart (new) > has a small total";
  let first;
  async function run(line, env) {
    rmSync(app.path("log"), { force: true });
    app.write("log", "");
    const { text, status } = await shell(app, line, env);
    const tests = line === host.run ? host.read(app) : [];
    const named = Object.fromEntries(tests.map((each) => [each.name, each]));
    return { text, status, tests, named, log: app.read("log") };
  }
  beforeAll(async () => {
    install(app, host.packages, host.from);
    first = await run(host.run, { PROPTEST_SEED: "1" });
  });

  test("each property is a test, with its verdict", () => {
    const having = (status) => first.tests.filter((each) => each.status === status).map(({ name }) => name);
    expect(having("passed")).toEqual([
      "holds",
      "filters",
      "fails as expected",
      "is proved",
      "twice",
      "is slow",
      "hooks > inner > holds",
    ]);
    expect(having("failed")).toEqual([
      TOTAL,
      "returns false",
      "has two bugs",
      "hides",
      "gives up",
      "hangs",
      "cannot be proved",
      "twice",
    ]);
    expect(first.named["is skipped"].status).toBe("skipped");
    expect(first.named.hangs.stack).toContain("did not finish within 50 ms");
    expect(first.named["cannot be proved"].stack).toContain("Cannot prove this");
    expect(first.named.twice.stack).toContain('Two properties in this file are named "twice"');
    expect(first.log.match(/proof/g)).toHaveLength(300);
    expect(first.status).toBe(1);
  });

  test("hooks run around each case of their own block", () => {
    expect(first.log.replace(/(total|proof) /g, "")).toBe(`all( ${"outer( inner( body )inner )outer ".repeat(2)})all `);
  });

  test("a failure has its counterexample, its diff and its line", () => {
    const lineIn = (name) =>
      Number(/^\s+at .*a\.test\.js:(\d+):\d+/m.exec(first.named[name].stack.replace(/.*a\.test\.js:1:.*/g, ""))[1]);
    expect(first.named[TOTAL].stack).toMatch(/Counterexample:\s+100\n/);
    expect(first.text).toMatch(host.diff);
    expect(lineIn(TOTAL)).toBe(lineOf("the assertion"));
    expect(lineIn("returns false")).toBe(lineOf("the declaration"));
    expect(first.named["has two bugs"].stack).toContain(`Thrown in a.test.js:${lineOf("the second bug")}\n`);
    expect(first.text).not.toContain("proptest/dist/index");
    expect(first.named["gives up"].stack).toMatch(/Gave up after.*PROPTEST_SEED=1 /s);
  });

  test("a hidden value is in no error", () => {
    expect(first.named.hides.stack).toContain("<hidden>");
    // A host may print the line of the source that has it.
    expect(`${first.text}\n${app.read("report.json")}`.replace(/.*gen\.constant.*/g, "")).not.toContain("swordfish");
  });

  test("statistics and warnings are shown", () => {
    expect(first.text).toMatch(/\d+(\.\d)?% .* not negative/);
    expect(first.text).toMatch(/holds: .*one number/);
    expect(first.text).toContain(`The filter at a.test.js:${lineOf("the filter")} `);
  });

  test("the report's command runs that one case", async () => {
    const [, command] = /Reproduce:\n\s+(.*)/.exec(first.named[TOTAL].stack);
    const { text, status, log } = await run(command);
    expect(text).toMatch(/Counterexample:\s+(# )?\s*100\s.*Replayed from a token/s);
    expect(
      new Set(
        log
          .trim()
          .split(" ")
          .filter((word) => !word.includes("all")),
      ),
    ).toEqual(new Set(["total"]));
    expect(status).toBe(1);
  });

  test("a saved failure runs first, with the token that the command takes", async () => {
    const path = /Saved in (.*)/.exec(first.named[TOTAL].stack)[1];
    const { token, ...saved } = JSON.parse(app.read(path));
    expect(saved).toEqual({ version: 1, file: "a.test.js", name: TOTAL, inputs: ["100"] });
    expect(first.named[TOTAL].stack).toContain(`PROPTEST_CASE=${token} `);
    const before = app.saved();
    app.write("a.test.js", `${host.head} ${RECORD}${BODY.slice(0, BODY.indexOf('property("returns false"'))}`);
    const again = await run(host.run);
    expect(again.named[TOTAL].stack).toContain("A saved failure");
    expect(again.text).toContain('no longer has a property named "returns false"');
    expect(app.saved()).toEqual(before);

    const alone = await run(host.run, { PROPTEST_CASE: token });
    expect(alone.tests.map(({ status }) => status)).toEqual(["skipped", "failed"]);
  });
});

/** Needs the host's `mocks` and `expect`, and a `./price.js` that is mocked to give 7. Timers are fake from the start. */
const IN_A_DOM = `
  property("has mocks and a DOM", { runs: 5 }, gen.int(), (n) => {
    document.body.textContent = String(n);
    expect([document.body.textContent, price()]).toEqual([String(n), 7]);
  });
  property("moves fake time", { runs: 5 }, gen.int(), () => void mocks.advanceTimersByTime(60_000));
  property("schedules", { runs: 5 }, async (t) => void t.scheduler());
  property("hangs", { timeout: 50, shrink: false }, () => new Promise((resolve) => setTimeout(resolve)));
  property("throws", gen.int(), (n) => { if (n > 9) throw Object.assign(new RangeError("too large"), { limit: 9 }); });`;

test.each([
  [
    "Jest, without injected globals",
    jest,
    ["jest-environment-jsdom"],
    {
      "package.json": JSON.stringify({
        jest: { testEnvironment: "jsdom", injectGlobals: false, fakeTimers: { enableGlobally: true } },
      }),
      "price.js": "exports.price = () => 1;",
      "a.test.js": `const { expect, jest: mocks } = require("@jest/globals");
        mocks.doMock("fs", () => ({}));
        mocks.doMock("node:fs", () => ({}));
        const { gen, property } = require("proptest/jest");
        mocks.doMock("./price.js", () => ({ price: () => 7 }));
        const { price } = require("./price.js"); ${IN_A_DOM}`,
    },
  ],
  [
    "Vitest 3",
    vitest(HOSTS),
    [],
    {
      "vitest.config.js": 'export default { test: { environment: "jsdom", setupFiles: ["setup.js"] } };',
      "setup.js": 'import { vi } from "vitest"; vi.useFakeTimers();',
      "price.js": "export const price = () => 1;",
      "a.test.js": `import { expect, vi } from "vitest";
        import { gen, property } from "proptest/vitest";
        import { price } from "./price.js";
        vi.mock("./price.js", () => ({ price: () => 7 }));
        const mocks = vi; ${IN_A_DOM}`,
    },
  ],
])("mocks, jsdom and fake timers work in %s", async (_, host, packages, files) => {
  const app = install(project(files), [...host.packages, ...packages], HOSTS);
  const { text } = await shell(app, host.run);
  const tests = readJson(app);
  expect(
    tests.map(({ status }) => status),
    text,
  ).toEqual(["passed", "passed", "passed", "failed", "failed"]);
  expect(tests[3].stack).toContain("did not finish within 50 ms");
  expect(app.saved()).toHaveLength(2);
  expect(text).toMatch(/(Caused by|Cause):\s+RangeError: too large/);
});

test("Vitest 3's expect works under the command", async () => {
  const app = inline(`import { expect, vi } from "vitest";
    expect.extend({ toBeWhole: (n) => ({ pass: Number.isInteger(n), message: () => "" }) });
    property("holds", gen.int(), async (n) => {
      expect(vi.fn(() => n)()).toBeWhole();
      await expect(Promise.resolve([n])).resolves.toEqual([n]);
    });
    property("fails", gen.int(), (n) => void expect(n).toBeLessThan(100));`);
  const { named } = await install(app, ["vitest"], HOSTS).json();
  expect(named).toMatchObject({ holds: { status: "passed" }, fails: { failure: { inputs: ["100"] } } });
});
