import { expect, test } from "vitest";
import { FuzzedPackages } from "../../src/runner/bundle/probes/fuzzed-packages.js";
import { inline, project } from "../support/cli.js";

const AMPLE = ["--fuzz", "100s", "--seed", 1, "--no-shrink"];
const IS_PROBED = "const isProbed = () => /__proptest[P]robes/.test(String(isProbed));";

test("fuzzing is guided by packages and by theirs, but not by assertion libraries, addons or those left out", async () => {
  const app = inline(
    `import { opens } from "gate"; import chai from "chai"; import other from "@scope/other"; import native from "native";
    property("deep", gen.int(), gen.string(), (n, word) => !opens(n, word) && ![chai, other, native].some((each) => each.isProbed()));`,
    {
      "proptest.config.ts": 'export default { fuzzPackages: ["!@scope/*"] };',
      "node_modules/gate/package.json": '{ "name": "gate", "type": "module" }',
      "node_modules/gate/index.js": `import lock from "lock";
        export const opens = (n, word) => n * 3 === 578512395 && lock.fits(word);`,
      "node_modules/lock/index.js": `(function (factory) { factory(require, exports);
})(function (require, exports) { exports.fits = require("./fits"); });`,
      "node_modules/lock/fits.js": `const word = require("node:fs").readFileSync(__dirname + "/word.txt", "utf8");
        module.exports = (given) => given === word;`,
      "node_modules/native/package.json": "{}",
      "node_modules/native/binding.gyp": "{}",
      "node_modules/native/index.js": `${IS_PROBED} module.exports = { isProbed };`,
      "node_modules/lock/package.json": "{}",
      "node_modules/chai/package.json": "{}",
      "node_modules/@scope/other/package.json": "{}",
      "node_modules/lock/word.txt": "sesame",
      "node_modules/chai/index.js": `${IS_PROBED} module.exports = { isProbed };`,
      "node_modules/@scope/other/index.js": `${IS_PROBED} module.exports = { isProbed };`,
    },
  );
  const { named, warnings } = await app.json(...AMPLE);
  expect(named.deep.failure).toMatchObject({ inputs: ["192837465", '"sesame"'], foundBy: "fuzzing", flaky: false });
  expect(warnings).toEqual([]);
});

test("a package that does not work in a bundle, or is too large, is left to Node, with a warning", async () => {
  const broken = {
    compiles: "with (Math) exports.half = (n) => n / 2;",
    loads: "undeclared = 2; exports.half = (n) => n / undeclared;",
    runs: "exports.half = (n) => (undeclared = n / 2);",
    starts: "exports.start = () => (undeclared = 2); exports.half = (n) => n / 2;",
    dies: `${IS_PROBED} if (isProbed()) process.kill(process.pid, "SIGKILL"); exports.half = (n) => n / 2;`,
    large: 'require("./a"); require("./b"); require("./c"); exports.half = (n) => n / 2;',
  };
  const files = Object.entries(broken).flatMap(([name, code]) => [
    [`node_modules/${name}/package.json`, "{}"],
    [`node_modules/${name}/index.js`, code],
    ...(name === "large"
      ? [..."abc"].map((part) => [`node_modules/large/${part}.js`, `exports.text = "${part.repeat(1_450_000)}";`])
      : []),
    [
      `${name}.prop.ts`,
      `import { afterAll, beforeAll, gen, property } from "proptest"; import old from "${name}";
      let server; beforeAll(() => { old.start?.(); server = { close() {} }; }); afterAll(() => server.close());
      property("${name}", gen.int(), (n) => old.half(n) !== 96418732.5);`,
    ],
  ]);
  const { named, warnings, errors } = await project(Object.fromEntries(files)).json(...AMPLE, "--workers", 1);
  expect(errors).toEqual([]);
  for (const name in broken) {
    expect(named[name].failure).toMatchObject({ inputs: ["192837465"], flaky: false });
    expect(warnings).toContainEqual(expect.stringContaining(`${name}.prop.ts is fuzzed without guidance from its`));
  }
});

test("a property with nothing to guide by gets a warning", async () => {
  const app = inline(`property("native", gen.string(), (text) => JSON.parse(JSON.stringify(text)) === text);
    property("branches", gen.int(), (n) => (n < 0 ? n : -n) <= 0);
    property("scores", gen.int(), (n, t) => t.target(n));`);
  const { named, warnings } = await app.json("--fuzz", "1500ms", "--seed", 1, "--workers", 1);
  const unguided = warnings.flatMap((warning) => /nothing to guide it in "(\w+)"/.exec(warning)?.[1] ?? []);
  expect(unguided).toEqual(named.native.runs < 100 ? [] : ["native"]);
});

test.each([
  [undefined, ["qs", "@a/b"]],
  [[], []],
  [["@a/*"], ["@a/b"]],
  [["*", "!qs"], []],
  [["chai", "proptest"], ["chai"]],
])("fuzzPackages: %j", (globs, expected) => {
  const { has } = new FuzzedPackages("/app", globs);
  const names = ["qs", "@a/b", "chai", "@vitest/expect", "proptest"];
  expect(names.filter((name) => has(`/app/node_modules/.pnpm/x/node_modules/${name}/a.js`))).toEqual(expected);
});
