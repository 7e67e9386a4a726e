import { chmodSync, cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { decode, encode } from "../../src/runner/worker/page/wire.js";
import { describeInBrowser } from "../support/browser.js";
import { inline, NODE, project, ROOT, start } from "../support/cli.js";

const HOLDS = 'property("holds", () => true);';

test("what crosses to a page comes back as it was", () => {
  const data = { numbers: [Number.NaN, -0, 0, 1 / 0, -1 / 0, 5e-324], texts: ["", "u", "nNaN", "\ud800"], none: null };
  expect(decode(encode(data))).toStrictEqual(data);
  expect(decode(encode([undefined, true]))).toEqual([undefined, true]);
  expect(() => encode({ lost: new Map() })).toThrow("[object Map] cannot cross");
});

test("a program that is no browser is an error, with what it said", async () => {
  const app = inline(HOLDS, {
    "proptest.config.ts": 'export default { browserPath: "impostor" };',
    impostor: "#!/bin/sh\necho no display >&2\nexit 1\n",
  });
  chmodSync(app.path("impostor"), 0o755);
  const { text, status } = await app.run("--browser");
  expect(text.trim()).toBe(`ERROR ${app.path("impostor")} did not start as a browser.\n  no display`);
  expect(status).toBe(2);
});

test("without playwright-core it says what to install, and Node needs none", async () => {
  const { root } = project();
  for (const name of ["bin", "dist", "package.json"]) cpSync(join(ROOT, name), join(root, name), { recursive: true });
  mkdirSync(join(root, "node_modules"));
  for (const name of readdirSync(join(ROOT, "node_modules")).filter((each) => each !== "playwright-core"))
    symlinkSync(join(ROOT, "node_modules", name), join(root, "node_modules", name));
  const options = { cwd: inline(HOLDS).root, env: { PROPTEST_BROWSER_PATH: NODE, NODE_PATH: "" } };
  const run = (...args) => start(NODE, [join(root, "bin/proptest.js"), ...args], options).done;
  expect(await run("--browser")).toMatchObject({
    status: 2,
    text: expect.stringContaining("npm install --save-dev playwright-core"),
  });
  expect((await run()).status).toBe(0);
});

describeInBrowser("the server", () => {
  test("it is on loopback, and hands out the bundle and nothing else", async () => {
    const app = inline(
      'console.log(import.meta.url); property("waits", { timeout: 1e6 }, () => new Promise(() => {}));',
    );
    const { child, output, done } = app.start("--browser");
    try {
      const [address] = await vi.waitUntil(() => /http:\S+/.exec(output.stdout), { timeout: 60_000 });
      const { hostname, port, pathname } = new URL(address);
      expect(hostname).toBe("127.0.0.1");
      const statusOf = (path) =>
        new Promise((resolve, reject) => {
          get({ hostname, port, path }, (response) => resolve(response.resume().statusCode)).on("error", reject);
        });
      const [, secret, name] = pathname.split("/");
      expect(await statusOf(pathname)).toBe(200);
      const inside = ["a.prop.ts", "cli.js", `${name}.map`, "../package.json", "../../../../package.json", "%2e%2e/%"];
      const outside = ["/", `/${name}`, "/package.json", app.path("package.json")];
      for (const path of [...inside.map((each) => `/${secret}/${each}`), ...outside])
        expect([path, await statusOf(path)]).toEqual([path, 404]);
    } finally {
      child.kill("SIGINT");
      await done;
    }
  });
});
