import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gen, property } from "proptest";

// Injects one mishap into a run of the real command. It happens once, so running the case again does not show it.

const MISHAPS = {
  throw: 'throw new Error("boom");',
  rejection: 'Promise.reject(new Error("boom"));',
  timer: 'setTimeout(() => { throw new Error("boom"); });',
  exit: "process.exit(0);",
  crash: 'process.kill(process.pid, "SIGKILL");',
  hang: "for (;;);",
};
const MOMENTS = ["load", "beforeAll", "beforeEach", "body", "shrink", "cleanup", "afterEach", "afterAll"] as const;
const BODIES = {
  arguments: (code: string) => `gen.int(0, 1e6), (n, t) => { ${code} }`,
  draws: (code: string) => `(t) => { const n = t.draw(gen.int(0, 1e6)); ${code} }`,
  async: (code: string) => `gen.int(0, 1e6), async (n, t) => { await null; ${code} }`,
  finite: (code: string) => `gen.int(0, 15).map((n) => 15 + n * 99), (n, t) => { ${code} }`,
  machine: (code: string) => `gen.int(0, 1e6), (n, t) => { t.repeat({ step() {} }); ${code} }`,
};

const keyOf = <T extends object>(object: T) => gen.pick(Object.keys(object) as (keyof T)[]);
const faults = gen.record({
  mishap: keyOf(MISHAPS),
  moment: gen.pick(MOMENTS),
  body: keyOf(BODIES),
  pool: gen.pick(["threads", "processes"]),
});

/** The victim would hold but for the mishap: it is the one that `fails` asks for if it has to be shrunk. */
function victim(mishap: string, moment: string, body: (code: string) => string): string {
  const at = (when: string): string => (when === moment ? "strike();" : "");
  const hooks = ["beforeAll", "beforeEach", "afterEach", "afterAll"].map((hook) =>
    at(hook) ? `${hook}(strike);` : "",
  );
  const isShrunk = moment === "shrink";
  const code = isShrunk
    ? "if (hasFailed) strike(); hasFailed ||= n > 100; return n <= 100;"
    : `t.cleanup(() => { ${at("cleanup")} }); ${at("body")}`;
  return `import fs from "node:fs";
    import { afterAll, afterEach, beforeAll, beforeEach, gen, property } from "proptest";
    let hasFailed = false;
    function strike() { if (fs.existsSync("struck")) return; fs.writeFileSync("struck", ""); ${mishap} }
    ${at("load")} ${hooks.join("")}
    property${isShrunk ? ".fails" : ""}("victim", ${body(code)});`;
}

property("a mishap is never dropped", { runs: 16, shrink: false }, faults, ({ mishap, moment, body, pool }, t) => {
  // An error from another input is no mishap for `fails`.
  t.assume(!(mishap === "throw" && moment === "shrink"));
  const cwd = mkdtempSync(join(tmpdir(), "proptest-law-"));
  t.cleanup(() => rmSync(cwd, { recursive: true, force: true }));
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  writeFileSync(join(cwd, "a.prop.ts"), victim(MISHAPS[mishap], moment, BODIES[body]));
  writeFileSync(
    join(cwd, "b.prop.ts"),
    'import { gen, property } from "proptest"; property("bystander", gen.int(), () => true);',
  );

  const flags = [
    "--reporter",
    "json",
    "--seed",
    "1",
    "--runs",
    "30",
    "--timeout",
    "1500",
    "--workers",
    "1",
    "--pool",
    pool,
  ];
  const { status, stdout } = spawnSync(process.execPath, [resolve("bin/proptest.js"), ...flags], {
    cwd,
    encoding: "utf8",
  });
  t.note(stdout);
  const { properties, errors } = JSON.parse(stdout) as {
    properties: { name: string; status: string }[];
    errors: { file: string }[];
  };
  const statusOf = (name: string): string | undefined => properties.find((each) => each.name === name)?.status;
  assert.ok(status === 1 || status === 2, `status ${status}`);
  assert.equal(statusOf("bystander"), "passed");
  assert.deepEqual(
    errors.filter(({ file }) => file !== "a.prop.ts"),
    [],
  );
  if (moment === "load" || moment === "afterAll") assert.ok(errors.length > 0 || statusOf("victim") === "failed");
  else assert.equal(statusOf("victim"), "failed");
});
