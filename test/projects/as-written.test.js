// What the bundler and a thread do to the code under test must not show.
import { join } from "node:path";
import { expect, test } from "vitest";
import { inline, project, ROOT } from "../support/cli.js";
import { expectAllHold, link } from "./support.js";

test.concurrent("a function's text runs by itself, and what it declares keeps its name", async () => {
  const app = inline(
    `import assert from "node:assert/strict";
    import { taken, Taken, takenArrow } from "./taken.js";
    function names(byDefault = () => {}) {
      function inner() {}
      function taken() {}
      const arrow = () => String(1, "arrow");
      const long = async () => {
        const long = function* () {};
        return String(long, "long");
      };
      const takenArrow = () => {}, second = () => {};
      class Plain { static field = () => {}; }
      class Taken extends Plain {}
      class Own { static self = Own; }
      const Anonymous = class {};
      const { pattern = () => {} } = {};
      const object = { one: () => String(1, "one").replace(/./, () => {
        return "";
      }), two: () => \`\${0}
, "two")
\`, three: () => {} };
      const again = function again() { return again; };
      let later;
      later = () => {};
      const all = [byDefault, inner, taken, arrow, long, takenArrow, second, Plain, Plain.field, Taken, Own, Anonymous, pattern, again, later, ...Object.values(object)];
      return all.map((each) => each.name).join(" ") + arrow() + require("node:path").basename("a/!");
    }
    const expected = "byDefault inner taken arrow long takenArrow second Plain field Taken Own Anonymous pattern again later one two three1!";
    property("in place", () => assert.equal(names(), expected));
    property("by itself", () => assert.equal(new Function("require", "return " + names)(process.getBuiltinModule)(), expected));
    property("at the top", () => assert.deepEqual([taken.name, Taken.name, takenArrow.name], ["taken", "Taken", "takenArrow"]));`,
    {
      "taken.ts":
        "export function taken() {} export class Taken { static self = Taken } export const takenArrow = () => {};",
    },
  );
  expectAllHold(await app.json(), 3);
});

test.concurrent("text that looks like a call of a helper is left as it is", async () => {
  const text = '__name(f, "f");\n__require("x")';
  const app = inline(`property("p", () => \`\n${text}\`.trim() === atob("${btoa(text)}"));`);
  expectAllHold(await app.json(), 1);
});

test.concurrent("a message that quotes code has the names as they were written", async () => {
  const { named } = await inline(`import assert, { ok } from "node:assert/strict";
    import { EOL, type } from "node:os";
    property("default", () => assert.ok(type() === ""));
    property("named", () => ok(false));
    property("glob", () => import.meta.glob("*"));
    property("call", () => EOL());`).json();
  for (const { failure } of Object.values(named)) expect(failure.message).not.toContain("import_");
  expect(named.glob.failure.errors[0].message).toMatch(/^import.meta.glob is not a function.*Vitest/);
  expect(named.call.failure.errors[0].message).toBe("EOL is not a function");
});

test.concurrent("in a thread, process.env can be cloned, HOME counts, and the rest points to processes", async () => {
  const file = (code) => `import { property } from "proptest";\n${code}`;
  const { properties, errors } = await inline('property("TZ", () => { process.env["TZ"] = "Asia/Kathmandu"; });', {
    "b.prop.ts": file(`import { homedir } from "node:os";
      property("clone", () => structuredClone({ env: process.env }).env.PATH === process.env.PATH);
      property("HOME", () => { process.env.HOME = process.env.USERPROFILE = "/elsewhere"; return homedir() === "/elsewhere"; });
      property("reading umask", () => process.umask() >= 0);
      property("umask", () => { process.umask(0o077); });`),
    "c.prop.ts": file(
      'process.env["ZT".split("").reverse().join("")] = "Asia/Kathmandu"; property("unseen", () => true);',
    ),
  }).json("--workers", 1);
  const holding = properties.filter(({ status }) => status === "proved").map(({ name }) => name);
  expect(holding).toEqual(["clone", "HOME", "reading umask"]);
  expect(errors.map(({ file, name }) => name ?? file)).toEqual(["TZ", "umask", "c.prop.ts"]);
  for (const { message } of errors) expect(message).toContain("--pool processes");
});

test.concurrent("another runner's tests and globals say what to write in their place", async () => {
  const app = project({
    "a.prop.ts": 'import { describe } from "vitest";\ndescribe.each([1])("cart", () => {});',
    "b.prop.ts": 'import test from "node:test";\ntest("would fail unseen", () => { throw new Error(); });',
    "c.prop.ts": 'import { test } from "proptest/fast-check/vitest";\ntest.prop([]);',
    "d.prop.ts": "\nbeforeEach(() => {});",
    "e.prop.ts": `import { property } from "proptest"; import test from "node:test"; import { it, vi } from "vitest";
      it.extend({});
      property("spies", () => test.mock.fn(vi.fn(() => true))());
      property("renders", () => document.title === "");
      property("expects", () => expect(1).toBe(1));`,
    "a.test.ts": "",
  });
  link(app.path("node_modules/vitest"), join(ROOT, "node_modules/vitest"));
  const { errors, named } = await app.json();
  expect(errors.map(({ message, error }) => `${error.frames[0].line} ${message}`)).toEqual([
    expect.stringMatching(/^2 .*Vitest's describe .*\nImport suite from "proptest"/),
    expect.stringMatching(/^2 .*node:test's test .*\nImport property from "proptest"/),
    expect.stringMatching(/^1 .*test.prop runs only under Vitest/),
    expect.stringMatching(/^2 .*beforeEach is not defined.* from "proptest"/),
  ]);
  expect(named.spies.status).toBe("proved");
  expect(named.renders.failure.message).toContain("--browser");
  expect(named.expects.failure.message).toContain('for Jest the one from "expect"');
  expect((await app.run("a.test.ts", "--fuzz", "1s")).text).toContain("Move its properties to such a file");
});

test.concurrent("mocking a module points to the adapters", async () => {
  const app = inline('import { vi } from "vitest";\nimport "./db.js";\nvi.mock("./db.js");', {
    "db.ts": 'throw new Error("connected");',
    "b.prop.ts": 'import { vi } from "vitest"; if (vi) vi.doMock("./db.js");',
    "c.prop.ts": 'jest.mock("./db.js");',
    "d.prop.ts":
      'import { property } from "proptest";\n/*\nvi.mock("a")\n*/ property("holds", () => `\nvi.mock("a")` !== "");',
  });
  link(app.path("node_modules/vitest"), join(ROOT, "node_modules/vitest"));
  const { errors, properties } = await app.json();
  expect(errors.map(({ message }) => /"proptest\/(\w+)"/.exec(message)?.[1])).toEqual(["vitest", "vitest", "jest"]);
  expect(errors[0].error.frames).toMatchObject([{ file: "a.prop.ts", line: 4 }]);
  expect(properties).toMatchObject([{ status: "proved" }]);
});
