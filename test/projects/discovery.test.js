import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { discover } from "../../src/runner/project/discover.js";
import { portablePath } from "../../src/runner/project/root.js";
import { project } from "../support/cli.js";

function withFiles(names, others = {}) {
  const app = project({ ...Object.fromEntries(names.map((name) => [`${name}.prop.ts`, ""])), ...others });
  const search = { root: app.root, cwd: app.root, rulesFor: async () => [] };
  return {
    ...app,
    git: (...args) => execFileSync("git", args, { cwd: app.root, stdio: "ignore" }),
    find: async (...paths) =>
      (await discover(search, paths)).map((path) => portablePath(app.root, path).replace(".prop.ts", "")),
  };
}

const NAMES = [
  "a",
  "build/b",
  "build/tracked",
  "inner/locale",
  "local",
  "locale",
  "tools/build/c",
  "tools/build/local",
];
const IGNORES = { ".gitignore": "build/\nlocal*\n", "tools/.gitignore": "!build/\n" };

test("git says what is ignored, in each repository", async () => {
  const app = withFiles([...NAMES, "deleted", "mine", "node_modules/dep/d"], IGNORES);
  app.git("init");
  app.git("init", "inner");
  app.git("add", "-f", "locale.prop.ts", "build/tracked.prop.ts", "deleted.prop.ts", "node_modules");
  app.git("config", "core.excludesFile", app.path("excludes"));
  app.write("excludes", "mine.*\n");
  rmSync(app.path("deleted.prop.ts"));
  expect(await app.find()).toEqual(["a", "build/tracked", "inner/locale", "locale", "tools/build/c"]);
  expect(await app.find("tools/build")).toEqual(["tools/build/c"]);
  expect(await app.find("build")).toEqual(["build/b", "build/tracked"]);
});

test("where git cannot say, the .gitignore files do", async () => {
  const app = withFiles(NAMES, IGNORES);
  expect(await app.find()).toEqual(["a", "tools/build/c"]);
  app.write(".git", "not a repository");
  expect(await app.find()).toEqual(["a", "tools/build/c"]);
});

test("an argument that is no file, folder or glob is a part of a path", async () => {
  const app = withFiles(["src/Cart", "src/cart/total", "src/user", "src/cafe\u0301", "user/b"]);
  expect(await app.find("cart")).toEqual(["src/Cart", "src/cart/total"]);
  expect(await app.find("cart/", "caf\u00e9")).toEqual(["src/cafe\u0301", "src/cart/total"]);
  expect(await app.find("user")).toEqual(["user/b"]);
  await expect(app.find("cart", "basket")).rejects.toThrow("No file or folder matches basket.");
});
