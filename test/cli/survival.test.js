import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { inline, project } from "../support/cli.js";

const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 20 });
const once = (action) => `if (!existsSync("seen")) { writeFileSync("seen", ""); ${action} }`;
const FS = 'import { existsSync, writeFileSync } from "node:fs";';

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // A process that nobody has reaped yet still answers.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

function expectFailures(report, messages, input) {
  expect(report.errors).toEqual([]);
  for (const [name, message] of Object.entries(messages)) {
    expect(report.named[name], name).toMatchObject({ status: "failed", failure: { inputs: [input], flaky: false } });
    expect(report.named[name].failure.message, name).toMatch(message);
  }
  expect(report.named.innocent.status).toBe("passed");
  expect(report.status).toBe(1);
}

describe.concurrent.each(["threads", "processes"])("under %s", (pool) => {
  test("hangs and signals are shrunk, saved and survived", async () => {
    const app = project("misbehaving");
    const report = await app.json("fatal.prop.ts", "--seed", 1, "--pool", pool);
    const messages = {
      "endless loop": /Timed out.*200 ms/,
      "endless loop after a draw": /Timed out/,
      "promise that never settles": /Timed out/,
      "killed by a signal": /SIGKILL/,
    };
    expectFailures(report, messages, "3");
    expect(app.saved()).toHaveLength(4);
    const replayed = await app.json("--replay", "-t", "signal", "--pool", pool);
    expect(replayed.properties).toMatchObject([{ failure: { inputs: ["3"], foundBy: "saved" } }]);
  });

  test("running out of memory names its input", async () => {
    const app = project("misbehaving");
    const report = await app.json("memory.prop.ts", "--max-memory", 48, "--pool", pool, "--timeout", 60_000);
    expectFailures(report, { "many objects": /out of memory.*48 MB/, "one growing array": /out of memory/ }, "true");
    expect(app.saved()).toHaveLength(2);
  });

  test("exits, stray errors and odd throws are ordinary failures", async () => {
    const app = project("misbehaving");
    const messages = {
      exit: /process\.exit\(0\)/,
      "exit, caught": /process\.exit\(0\)/,
      "stack overflow": /RangeError/,
      "unhandled rejection": /Uncaught Error: nobody listened/,
      "throw from a timer": /Uncaught Error: too late/,
      string: /Threw "plain text"/,
      undefined: /Threw undefined/,
      uncloneable: /has a function/,
      "throwing getters": /Threw/,
      "revoked proxy": /Threw/,
    };
    expectFailures(await app.json("unruly.prop.ts", "--seed", 1, "--pool", pool), messages, "3");
    expect(app.saved()).toHaveLength(10);
  });

  test.for(["SIGINT", "SIGKILL"])("%s leaves no process behind", async (signal) => {
    const app = inline(`${FS}
      let failed = false;
      property("stuck while shrinking", gen.int(100, 1e9), (n) => {
        if (failed) { writeFileSync("pid", String(process.pid)); for (;;); }
        failed = n > 200;
        return !failed;
      });`);
    app.write("pid", "");
    const { child, done } = app.start("--seed", 1, "--pool", pool);
    const pid = Number(await until(() => app.read("pid")));
    child.kill(signal);
    const { status, stdout } = await done;
    await until(() => !isRunning(pid));
    expect(app.saved()).toHaveLength(1);
    if (signal === "SIGKILL") return;
    expect(status).toBe(130);
    expect(stdout).toMatch(/FAILED stuck while shrinking[\s\S]*Counterexample:\s+\d+[\s\S]*Interrupted/);
  });
});

describe.concurrent("what does not recur still fails", () => {
  test("a hang that happens once is flaky", async () => {
    const app = inline(`${FS} property("p", { timeout: 200 }, gen.int(), () => { ${once("for (;;);")} });`);
    const { named, status } = await app.json();
    expect(named.p.failure).toMatchObject({ flaky: true, inputs: [expect.stringMatching(/^-?\d+$/)] });
    expect(status).toBe(1);
  });

  test("a stray error that no case repeats says that its input is unknown", async () => {
    const app = inline(`${FS} property("p", gen.int(), () => { ${once('Promise.reject(new Error("lost"));')} });`);
    const { named, status } = await app.json();
    expect(named.p.failure).toMatchObject({
      inputs: [],
      message: expect.stringMatching(/lost\nThe input cannot be known/),
    });
    expect(status).toBe(1);
    expect(app.saved()).toEqual([]);
  });

  test("a crash that takes several threads with it is not forgotten", async () => {
    const waiter = `${FS} import { property } from "proptest";
      property("waits", async () => { writeFileSync("busy", ""); if (!existsSync("seen")) await new Promise(() => {}); });`;
    const app = inline(
      `${FS} property("p", () => { while (!existsSync("busy")); ${once('process.kill(process.pid, "SIGKILL");')} });`,
      { "b.prop.ts": waiter },
    );
    const { errors, status } = await app.json("--workers", 2);
    expect(errors).toMatchObject([{ message: expect.stringMatching(/SIGKILL.*cannot be known/) }]);
    expect(status).toBe(2);
  });
});

describe.concurrent("the run goes on", () => {
  test("past a file that hangs, exits or throws while loading", async () => {
    const app = inline('property("fine", () => true);', {
      "loops.prop.ts": "for (;;);",
      "waits.prop.ts": "await new Promise(() => {}); export {};",
      "exits.prop.ts": "process.exit(0);",
      "throws.prop.ts": 'throw new Error("no database");',
    });
    const { named, errors, status } = await app.json("--timeout", 3000, "--workers", 3);
    expect(Object.fromEntries(errors.map(({ file, message }) => [file, message]))).toEqual({
      "loops.prop.ts": expect.stringContaining("Timed out while loading"),
      "waits.prop.ts": expect.stringContaining("Timed out while loading"),
      "exits.prop.ts": expect.stringContaining("process.exit(0)"),
      "throws.prop.ts": "Error: no database",
    });
    expect(named.fine.status).toBe("proved");
    expect(status).toBe(2);
  });

  test("past a file that takes longer to load than a case may take", async () => {
    const app = inline('await new Promise((resolve) => setTimeout(resolve, 2000)); property("fine", () => true);');
    const { named, errors } = await app.json("--timeout", 1000);
    expect(errors).toEqual([]);
    expect(named.fine.status).toBe("proved");
  });

  test("past an attempt that hangs while another failure is being shrunk", async () => {
    const app = inline(`${FS} property("p", { timeout: 500 }, gen.int(0, 1e6), (n) => {
      while (n === 0 && existsSync("failed"));
      if (n >= 50) writeFileSync("failed", "");
      return n < 50;
    });`);
    const { failure } = (await app.json("--seed", 1)).named.p;
    expect(failure).toMatchObject({ inputs: ["50"], message: "The property returned false." });
  });

  test("and ends, with timers and sockets left open", async () => {
    const app = inline(`import { createServer } from "node:net";
      property("p", () => { setInterval(() => {}, 10); setTimeout(() => {}, 1e6); createServer().listen(0, "127.0.0.1"); });`);
    app.write("proptest.config.ts", "setInterval(() => {}, 10); export default {};");
    expect((await app.run()).status).toBe(0);
  });

  test("with the same result when time, chance and the console are faked", async () => {
    const properties = `
      property("sync", gen.array(gen.int()), gen.date(), (xs) => xs.length < 3);
      property("async", { timeout: 500 }, gen.bool(), (hangs) => (hangs ? new Promise(() => {}) : Promise.resolve()));`;
    const faked = `
      const never = () => 0;
      Object.assign(globalThis, { setTimeout: never, clearTimeout: never, setImmediate: never, setInterval: never });
      globalThis.Date = class { static now = never; };
      Math.random = performance.now = process.hrtime = never;
      for (const method in console) console[method] = () => { throw new Error("console"); };`;
    const reports = await Promise.all([properties, faked + properties].map((code) => inline(code).json("--seed", 7)));
    const [plain, fake] = reports.map((report) =>
      report.properties.map(({ runs, failure }) => [runs, failure.token, failure.inputs]),
    );
    expect(fake).toEqual(plain);
  });

  test("quietly when nobody reads its output", async () => {
    const { child, done } = inline('property("p", gen.int(), (n) => n < 1e9);').start("--debug", "--seed", 1);
    child.stdout.destroy();
    expect(await done).toMatchObject({ stderr: "", status: 1 });
  });

  test("with a warning in a project that cannot be written to", async () => {
    // Files in the way stop even a user whom permissions do not.
    const app = inline('property("p", gen.int(), (n) => n < 10);', { ".proptest": "", node_modules: "" });
    const { named, warnings, status } = await app.json("--seed", 1);
    expect(named.p.failure.inputs).toEqual(["10"]);
    expect(warnings).toEqual([expect.stringContaining("could not be saved")]);
    expect(status).toBe(1);
  });

  test("beside other runs, and no saved failure is lost", async () => {
    const app = inline('for (const limit of [10, 20, 30]) property("below " + limit, gen.int(), (n) => n < limit);');
    await Promise.all(["10|20", "20|30", "10|30"].map((pattern, seed) => app.run("-t", pattern, "--seed", seed)));
    const inputs = app.saved().map((name) => JSON.parse(app.read(`.proptest/failures/${name}`)).inputs[0]);
    expect(inputs).toEqual(["10", "20", "30"]);
  });
});
