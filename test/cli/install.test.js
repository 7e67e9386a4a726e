import { cpSync, existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { NODE, project, ROOT, start } from "../support/cli.js";

const INSTALL = ["install", "--prefer-offline", "--no-audit", "--no-fund", "--save-dev"];

async function succeed(cwd, program, ...args) {
  const { stdout, text, status } = await start(program, args, { cwd }).done;
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} gave status ${status}:\n${text}`);
  return stdout;
}

/** A repository of the files as they stand, committed or not. Building there leaves this checkout's dist/ alone. */
async function repository() {
  const { root } = project();
  const names = [
    "bin",
    "scripts",
    "src",
    "templates",
    ".gitignore",
    "LICENSE",
    "package.json",
    "package-lock.json",
    "tsconfig.json",
  ];
  for (const name of names) cpSync(join(ROOT, name), join(root, name), { recursive: true });
  await succeed(root, "git", "init");
  await succeed(root, "git", "add", ".");
  await succeed(root, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Snapshot");
  return `git+${pathToFileURL(root)}`;
}

async function tarball() {
  const { root } = project({});
  for (const name of ["bin", "dist", "templates", "LICENSE"])
    cpSync(join(ROOT, name), join(root, name), { recursive: true });
  // npm runs `prepare` even when told not to, and it would rebuild dist/ under the other tests.
  cpSync(join(ROOT, "package.json"), join(root, "package.json"));
  await succeed(root, "npm", "pkg", "delete", "scripts.prepare");
  return join(root, (await succeed(root, "npm", "pack")).trim());
}

describe.each([
  ["the tarball", tarball],
  ["a git URL", repository],
])("installed from %s", (_, source) => {
  const app = project("shop");
  app.write("package.json", '{ "type": "module", "overrides": { "typescript": "5.7" } }');
  const proptest = (args, env) => start("npx", ["--no", "--", "proptest", ...args], { cwd: app.root, env }).done;
  beforeAll(async () => void (await succeed(app.root, "npm", ...INSTALL, await source())));

  test("it fails in CI, and the seed gives the same failure again", async () => {
    const ci = await proptest([], { CI: "true" });
    expect(ci).toMatchObject({ status: 1, stdout: expect.stringMatching(/\[\{ price: 0, quantity: 51 \}\]/) });
    expect(ci.stdout).not.toMatch(/node_modules/);
    const again = await proptest(["--seed", /seed (\d+)/.exec(ci.stdout)[1], "--replay"]);
    expect(again.stdout.match(/Found after.*\n.*/g)).toEqual(ci.stdout.match(/Found after.*\n.*/g));
    expect(again.status).toBe(1);
  });

  test("it derives with its own TypeScript, which gives the project no tsc", async () => {
    expect(existsSync(app.path("node_modules/.bin/tsc"))).toBe(false);
    app.write("derived/a.prop.ts", 'import { prove } from "proptest";\nprove.auto("p", (n: 1 | 2) => n > 0);');
    expect(await proptest(["derived"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/proved, 2 cases/) });
    rmSync(app.path("derived"), { recursive: true });
  });

  test("it debugs and proves", async () => {
    const debug = await proptest(["--debug", "--max-line", "100", "-t", "empty", "--runs", "50"]);
    expect(debug.stdout.match(/✓ case/g)).toHaveLength(50);
    expect(await proptest(["--prove", "-t", "one item"])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/proved, 5,000 cases/),
    });
  });

  test.for([
    ["node:test", ["--test", "check.test.js"]],
    ["vitest", [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", "--globals"]],
  ])("check works inside %s", async ([runner, args]) => {
    app.write(
      "check.test.js",
      `${runner === "vitest" ? "" : 'import { test } from "node:test";'} import { check, gen } from "proptest";
      test("holds", () => check(gen.int(), (n) => n + 0 === n));
      test("breaks", () => check(gen.int(), async (n) => n < 4321));`,
    );
    const { text, status } = await start(NODE, args, { cwd: app.root, env: { NO_COLOR: "1" } }).done;
    expect(text).toMatch(/Counterexample:\s+4321/);
    expect(text).toMatch(/pass 1\n.*fail 1|1 failed \| 1 passed/);
    expect(status).toBe(1);
  });
});
