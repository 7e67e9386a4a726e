import { spawn } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const NODE = process.execPath;

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** Starts a program without the variables that would change proptest's behaviour. `done` gives its output and status. */
export function start(program, args, { cwd, env } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(CI|NODE_ENV|\w*COLOR|PROPTEST_.*|VITEST.*|GITHUB_.*|npm_.*)$/.test(name),
  );
  // Only npm needs the network, and reading certificates can double the time that Node takes to start.
  const offline = program === "npm" ? {} : { NODE_EXTRA_CA_CERTS: undefined };
  const child = spawn(program, args, {
    cwd,
    env: { ...Object.fromEntries(inherited), ...offline, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output))
    child[name].setEncoding("utf8").on("data", (chunk) => (output[name] += chunk));
  const done = new Promise((resolve, reject) => {
    child
      .on("error", reject)
      .on("close", (status) => resolve({ ...output, text: output.stdout + output.stderr, status }));
  });
  return { child, output, done };
}

/**
 * A project in a temporary folder: a copy of a folder in fixtures/, or the given `{ path: text }` files.
 * Each method that runs the command takes its arguments, and last an optional `{ cwd, env }`.
 */
export function project(source = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "proptest-test-")));
  folders.push(root);
  const self = {
    root,
    path: (name) => join(root, name),
    read: (name) => readFileSync(join(root, name), "utf8"),
    write(name, text) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), text);
    },
    /** The names of the saved failures. */
    saved: () => (existsSync(join(root, ".proptest/failures")) ? readdirSync(join(root, ".proptest/failures")) : []),
    start(...args) {
      const { cwd = "", env } = typeof args.at(-1) === "object" ? args.pop() : {};
      return start(NODE, [join(ROOT, "bin/proptest.js"), ...args.map(String)], { cwd: join(root, cwd), env });
    },
    run: (...args) => self.start(...args).done,
    /** The JSON report, with the exit `status`, and `named` holding its properties by name. */
    async json(...args) {
      const { stdout, stderr, status } = await self.run("--reporter", "json", ...args);
      if (!stdout) throw new Error(`No report, status ${status}: ${stderr}`);
      const report = JSON.parse(stdout);
      return { ...report, status, named: Object.fromEntries(report.properties.map((each) => [each.name, each])) };
    },
  };
  self.write("package.json", '{ "type": "module" }\n');
  if (typeof source === "string")
    cpSync(join(ROOT, "fixtures", source), root, { recursive: true, verbatimSymlinks: true });
  else for (const [name, text] of Object.entries(source)) self.write(name, text);
  return self;
}

/** A project of one file, `a.prop.ts`, whose `code` starts on line 2 with the usual imports in scope. */
export function inline(code, others = {}) {
  const names = "afterAll, afterEach, beforeAll, beforeEach, configure, gen, property, prove, suite";
  return project({ "a.prop.ts": `import { ${names} } from "proptest";\n${code}`, ...others });
}
