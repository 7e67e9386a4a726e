import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { inline, project, ROOT } from "../support/cli.js";

const outcomes = ({ properties }) =>
  Object.fromEntries(properties.map(({ name, status, failure }) => [name, failure?.inputs.join(", ") ?? status]));

describeInBrowser("a project that uses the DOM", () => {
  const app = project("browser");
  let run;
  let report;
  beforeAll(async () => {
    run = await app.run("src", "--browser", "--seed", 1, "--reporter", "pretty", "--reporter", "json=report.json");
    report = JSON.parse(app.read("report.json"));
  });

  test("it is laid out, shrunk and proved, with derived generators and fewer runs", () => {
    expect(outcomes(report)).toEqual({
      "a badge is laid out": "passed",
      "a badge shows the name": '"<a"',
      "every count fits": '{ name: "", unread: 100 }',
      "hidden reflects": "proved",
    });
    expect(report.properties[0].runs).toBe(200);
    expect(run).toMatchObject({ status: 1, stderr: "" });
  });

  test("the report has TypeScript lines and the final case's console", () => {
    expect(run.stdout).toContain("FAILED every count fits  src/badge.prop.ts:16");
    expect(run.stdout).toContain("> 15 │   if (unread > 99) throw");
    expect(run.stdout.match(/^ +at .*/gm)).toEqual([
      "    at abbreviate (src/badge.ts:15:26)",
      "    at src/badge.prop.ts:16:56",
    ]);
    expect(run.stdout.match(/rendering.*/g)).toEqual(['rendering badge: <span data-unread="0"></span>']);
  });

  test("the printed command reproduces the failure", async () => {
    const again = await app.json(...report.properties[1].failure.command.split(" ").slice(2));
    expect(again.properties).toMatchObject([{ failure: { inputs: ['"<a"'] } }]);
    expect(again.properties[0].failure.message).toBe(report.properties[1].failure.message);
  });
});

describeInBrowser("Node and the browser", () => {
  const code = `
    property("odd numbers", gen.float(), gen.float(), gen.float(), (a, b, c) =>
      !(Number.isNaN(a) && Object.is(b, -0) && c === -Infinity));
    property("text", gen.array(gen.string()), gen.bigint(), (xs, n) => xs.join("").length < 5 || n < 2n ** 60n);
    property("race", async (t) => {
      const s = t.scheduler();
      let balance = 0;
      const deposit = async () => {
        const seen = await s.schedule(async () => balance, "read");
        await s.schedule(async () => void (balance = seen + 1), "write");
      };
      await s.waitFor(Promise.all([deposit(), deposit()]));
      return balance === 2;
    });`;
  const found = ({ properties }) =>
    properties.map(({ runs, failure: { inputs, original, token, entries } }) => ({
      runs,
      inputs,
      original,
      token,
      entries,
    }));

  test("a seed gives both the same failures, and each replays what the other saved", async () => {
    const [here, there] = [inline(code), inline(code)];
    const settings = ["--seed", 7, "--runs", 1e6, "--size", 80];
    const [node, browser] = await Promise.all([here.json(...settings), there.json(...settings, "--browser")]);
    expect(browser.named["odd numbers"].failure.inputs).toEqual(["NaN", "-0", "-Infinity"]);
    expect(found(browser)).toEqual(found(node));

    for (const replayed of await Promise.all([here.json("--replay", "--browser"), there.json("--replay")])) {
      expect(outcomes(replayed)).toEqual(outcomes(node));
      expect(replayed.properties.map(({ failure }) => failure.foundBy)).toEqual(["saved", "saved", "saved"]);
    }
  });

  test("--debug shows the smaller defaults under the config's, and --prove enumerates", async () => {
    const app = inline('property("p", gen.int(1, 300), () => true);', {
      "proptest.config.ts":
        "export default { maxDomain: 999, onCase: ([n]) => n === 7 && console.log(typeof window) };",
    });
    const { stdout, status } = await app.run("--browser", "--debug", "--prove");
    expect(stdout).toMatch(/runs 200 +size 50[\s\S]*maxDomain 999/);
    expect(stdout.match(/✓ case/g)).toHaveLength(300);
    expect(stdout).toMatch(/object[\s\S]*proved, 300 cases/);
    expect(status).toBe(0);
  });

  test("the config places files, and one report holds both kinds", async () => {
    const probe = 'import { property } from "proptest"; property(typeof document, () => true);';
    const app = project({
      "proptest.config.ts": 'export default { browserFiles: ["ui"], nodeFiles: ["**/*.server.prop.ts"] };',
      "plain.prop.ts": probe,
      "ui/a.prop.ts": probe,
      "ui/b.server.prop.ts": probe,
    });
    const places = ({ properties }) => properties.map(({ name }) => (name === "object" ? "browser" : "node"));
    const [byConfig, byFlag] = await Promise.all([app.json(), app.json("--browser")]);
    expect(places(byConfig)).toEqual(["node", "browser", "node"]);
    expect(places(byFlag)).toEqual(["browser", "browser", "node"]);
    expect([byConfig.status, byFlag.status]).toEqual([0, 0]);
  });
});

describeInBrowser("what a file imports", () => {
  const PIXEL = '<svg xmlns="http://www.w3.org/2000/svg" width="3" height="3"/>';
  const pristine = `import { property } from "proptest";
    const seen = [window.mark, localStorage.mark, document.cookie, document.body.innerHTML].filter(Boolean);
    window.mark = localStorage.mark = document.body.innerHTML = document.cookie = "a=b";
    property("fresh", () => seen.length === 0 && window.isSetUp);`;
  const app = project({
    "proptest.config.ts": 'export default { setupFiles: ["setup.ts"] };',
    "setup.ts": "window.isSetUp = true;",
    "node_modules/both/package.json": '{ "main": "index.js", "browser": { "os": false } }',
    "node_modules/both/index.js": 'require("os"); exports.read = () => require("fs");',
    "node_modules/events/package.json": "{}",
    "node_modules/events/index.js": 'exports.from = "npm";',
    "node_modules/ensure/package.json": "{}",
    "node_modules/ensure/index.js": "module.exports = (condition) => { if (!condition) throw new Error(); };",
    "box.module.css": ".box { width: 17px; background: url(/served/elsewhere.png) }",
    "pixel.svg": PIXEL,
    "helper.ts": '\nimport { readFileSync } from "fs";\nexport const read = readFileSync;',
    "direct.prop.ts": 'import assert from "node:assert";\nassert(true);',
    "indirect.prop.ts": 'import { read } from "./helper.js";\nread("x");',
    "fresh.prop.ts": pristine,
    "fresh2.prop.ts": pristine,
    "old.prop.cts": 'require("proptest").property("required", () => true);',
    "packages.prop.ts": `import { expect } from "chai";
      import { read } from "both";
      import ensure from "ensure";
      import { from } from "events";
      import { gen, property } from "proptest";
      import { assertSatisfies, prop } from "proptest/runtime";
      import styles from "./box.module.css";
      import pixel from "./pixel.svg";
      function both(n) {
        ensure(n < 1000);
        ensure(n < 1);
      }
      // It spares the small cases until a big one has been found.
      let hasFound = false;
      property("two bugs", gen.int(0, 1e9), (n) => void ((hasFound ||= n > 1000) && both(n)));
      property("stand-in", () => expect(from).to.equal("npm"));
      property("on demand", () => void read());
      property("runtime", () => assertSatisfies(1, prop.test("even", (n) => n % 2 === 0)));
      property("element", gen.constant("x").map((text) => new Option(text)), () => false);
      property("assets", async () => {
        const image = Object.assign(new Image(), { src: pixel, className: styles.box });
        await document.body.appendChild(image).decode();
        return image.naturalWidth === 3 && image.offsetWidth === 17;
      });`,
  });
  let report;
  beforeAll(async () => {
    cpSync(join(ROOT, "node_modules/chai"), app.path("node_modules/chai"), { recursive: true });
    report = await app.json("--browser", "--seed", 1);
  });

  test("a Node module is an error that names it and its importer, and the other files run", () => {
    expect(report.errors).toMatchObject([
      {
        file: "direct.prop.ts",
        message: expect.stringMatching(/^direct.prop.ts imports "node:assert", a Node module.*\n.*chai/),
      },
      {
        file: "indirect.prop.ts",
        message: expect.stringMatching(/^helper.ts imports "fs", a Node module.*\n.*nodeFiles/),
        error: { frames: [{ file: "helper.ts", line: 2 }] },
      },
      { name: "on demand", message: expect.stringMatching(/^node_modules\/both\/index.js imports "fs"/) },
    ]);
    expect(report.status).toBe(2);
  });

  test("each file has a fresh page, after the setup files", () => {
    expect(report.properties.filter(({ name }) => name === "fresh").map(({ status }) => status)).toEqual([
      "proved",
      "proved",
    ]);
  });

  test("packages, CommonJS, style sheets and images work", () => {
    expect(outcomes(report)).toMatchObject({ "stand-in": "proved", required: "proved", assets: "proved" });
    expect(report.named.runtime.failure.message).toContain("Property [even] failed.");
  });

  test("an element is printed as its markup", () => {
    expect(report.named.element.failure.inputs).toEqual([expect.stringContaining('innerHTML: "<option>x</option>"')]);
  });

  test("shrinking tells apart two errors that one line of a package throws", () => {
    const { inputs, original, errors } = report.named["two bugs"].failure;
    expect(Number(original[0])).toBeGreaterThan(1000);
    expect(inputs).toEqual(["1000"]);
    expect(errors[0].excerpt.site).toMatchObject({ file: "packages.prop.ts", line: 10 });
  });
});
