import { rmSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { project } from "../support/cli.js";
import { link } from "./support.js";

const checking = (module) =>
  `import { property } from "proptest";\nimport { ok } from "${module}";\nproperty("ok", () => ok);\n`;
const [GOOD, BAD] = ["export const ok = true;", "export const ok = false;"];

/** Starts --watch. `after(change)` makes a change, and gives the report of the run that it causes. */
function watching(copy, ...args) {
  const { child, output, done } = copy.start("--watch", "--workers", 1, "--reporter", "json", ...args);
  onTestFinished(() => child.kill("SIGINT"));
  let seen = { stdout: 0, stderr: 0 };
  async function after(change = () => {}) {
    change();
    const fresh = (name) => output[name].slice(seen[name]);
    const report = await vi.waitFor(
      () => {
        expect(fresh("stderr")).toContain("Watching for changes");
        return { ...JSON.parse(fresh("stdout") || "null"), said: fresh("stderr") };
      },
      { timeout: 60_000, interval: 20 },
    );
    seen = { stdout: output.stdout.length, stderr: output.stderr.length };
    return { ...report, ran: report.properties?.map(({ file, status }) => `${file[0]} ${status}`) };
  }
  return { after, child, done };
}

test("re-runs only the files that a change reaches, failures first, and ends on Ctrl-C", async () => {
  const copy = project({
    "a.prop.ts": checking("./shared.js"),
    "b.prop.ts": checking("./own.js"),
    "c.prop.ts": checking("./via.js"),
    "shared.ts": GOOD,
    "own.ts": GOOD,
    "via.ts": 'import "./shared.js";\nexport const ok = false;',
  });
  const { after, child, done } = watching(copy);
  expect((await after()).ran).toEqual(["a proved", "b proved", "c failed"]);

  const second = await after(() => {
    copy.write("notes.md", "No run for this.");
    copy.write("own.ts", `${GOOD} // again`);
  });
  expect(second.ran).toEqual(["b proved"]);
  expect(second.said).toContain("Changed: own.ts\n");
  expect(second.said).toContain("1 file failing: c.prop.ts");
  expect((await after(() => copy.write("shared.ts", `${GOOD} // again`))).ran).toEqual(["c failed", "a proved"]);
  expect((await after(() => rmSync(copy.path("c.prop.ts")))).said).not.toContain("failing");
  expect((await after(() => copy.write("new/d.prop.ts", checking("../own.js")))).ran).toEqual(["n proved"]);

  child.kill("SIGINT");
  expect((await done).status).toBe(130);
});

test("recovers from a syntax error, a missing module and a broken config", async () => {
  const copy = project({
    "a.prop.ts": checking("./x.js"),
    "b.prop.ts": checking("./y.js"),
    "x.ts": "const =",
    "y.ts": GOOD,
  });
  const { after } = watching(copy);
  expect((await after()).errors).toMatchObject([{ file: "a.prop.ts" }]);
  expect((await after(() => copy.write("x.ts", 'export * from "./z.js";'))).errors[0].message).toContain("./z.js");
  expect((await after(() => copy.write("z.ts", GOOD))).ran).toEqual(["a proved"]);

  copy.write("seed.ts", "export const seed = -;");
  const config = 'import { seed } from "./seed.js"; export default { seed };';
  expect((await after(() => copy.write("proptest.config.ts", config))).errors).toMatchObject([
    { file: "proptest.config.ts" },
  ]);
  expect(await after(() => copy.write("seed.ts", "export const seed = 1;"))).toMatchObject({
    seed: 1,
    ran: ["a proved", "b proved"],
  });
  expect(await after(() => copy.write("seed.ts", "export const seed = 2;"))).toMatchObject({
    seed: 2,
    ran: ["a proved", "b proved"],
  });
});

test("follows a workspace package outside the project, and a file that git ignores", async () => {
  const copy = project({
    "app/package.json": "{}",
    "app/.gitignore": "generated/",
    "app/a.prop.ts": checking("core"),
    "app/b.prop.ts": checking("./generated/code.js"),
    "app/generated/code.ts": GOOD,
    "core/index.ts": GOOD,
  });
  link(copy.path("app/node_modules/core"), copy.path("core"));
  const { after } = watching(copy, { cwd: "app" });
  await after();
  expect((await after(() => copy.write("core/index.ts", BAD))).ran).toEqual(["a failed"]);
  expect((await after(() => copy.write("app/generated/code.ts", BAD))).ran).toEqual(["b failed"]);
});

test("a file that only lends types reaches those that derive from it, or with --typecheck all", async () => {
  const files = {
    "a.prop.ts": `import { gen, property } from "proptest";
      import type { Id } from "./types.js";
      property("ids", gen.of<Id>(), (id) => id === 1);`,
    "b.prop.ts": checking("./x.js"),
    "x.ts": GOOD,
    "types.ts": "export type Id = 1;",
  };
  const [derived, checked] = [
    project(files),
    project({ ...files, "a.prop.ts": `${checking("./x.js")}import type {} from "./types.js";` }),
  ];
  const [deriving, typechecking] = [watching(derived), watching(checked, "--typecheck")];
  await Promise.all([deriving.after(), typechecking.after()]);
  expect((await deriving.after(() => derived.write("types.ts", "export type Id = 2;"))).ran).toEqual(["a failed"]);
  const broken = await typechecking.after(() => checked.write("types.ts", "export type Id = Unknown;"));
  expect(broken.errors).toMatchObject([{ file: "types.ts" }]);
  expect((await typechecking.after(() => checked.write("types.ts", "export {};"))).said).not.toContain("failing");
});
