import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { generatedPositionFor, LEAST_UPPER_BOUND, TraceMap } from "@jridgewell/trace-mapping";
import { describe, expect, test, vi } from "vitest";
import WebSocket from "ws";
import { inline, NODE, project, ROOT, start } from "../support/cli.js";

const POOLS = ["threads", "processes"];
const FILES = {
  "src/half.ts": "export function half(n: number): number {\n  const result = n >> 1;\n  return result;\n}",
  "a.prop.ts": `import { gen, property } from "proptest";
    import { half } from "./src/half.js";
    property("halves", { timeout: 50 }, gen.constant(7), (n) => half(n) * 2 === n || !process.env.STRICT);`,
};

/** A client of the inspector protocol, which keeps every event. */
async function attach(url) {
  const socket = new WebSocket(url).on("error", () => {});
  const messages = [];
  socket.on("message", (data) => messages.push(JSON.parse(data)));
  await once(socket, "open");
  const take = (test) =>
    vi.waitUntil(() => messages.some(test) && messages.splice(messages.findIndex(test), 1)[0], { timeout: 90_000 });
  let sent = 0;
  return {
    next: async (method, test = () => true) =>
      (await take((each) => each.method === method && test(each.params))).params,
    tell: (method, params) => socket.send(JSON.stringify({ id: ++sent, method, params })),
    async ask(method, params) {
      this.tell(method, params);
      const id = sent;
      return (await take((each) => each.id === id)).result;
    },
  };
}

function startCommand(app, finished, ...args) {
  const running = app.start("--reporter", "json", ...args);
  finished(() => running.child.kill());
  return running;
}

describe.concurrent("a debugger", () => {
  test.for(POOLS)("stops at a line of TypeScript in %s, and nothing times out", async (pool, { onTestFinished }) => {
    const app = project(FILES);
    // In threads, it is the case that a report printed.
    const token =
      pool === "threads" &&
      (await app.json("--seed", 1, "--replay", { env: { STRICT: "1" } })).named.halves.failure.token;
    const args = ["--pool", pool, ...(token ? ["--case", token] : []), "--inspect-brk=0"];
    const { output, done } = startCommand(app, onTestFinished, ...args);
    const [url] = await vi.waitUntil(() => /ws:\/\/127\.0\.0\.1:\S+(?=\n)/.exec(output.stderr), { timeout: 90_000 });
    const client = await attach(url);
    await client.ask("Debugger.enable");
    await client.ask("Runtime.runIfWaitingForDebugger");
    await client.next("Debugger.paused");

    const script = await client.next("Debugger.scriptParsed", ({ url }) => url.includes("/.proptest/"));
    const map = new TraceMap(Buffer.from(script.sourceMapURL.split(",")[1], "base64").toString(), script.url);
    const source = map.resolvedSources.find((each) => each === `file://${app.path("src/half.ts")}`);
    const { line, column } = generatedPositionFor(map, { source, line: 3, column: 0, bias: LEAST_UPPER_BOUND });
    await client.ask("Debugger.setBreakpointByUrl", { url: script.url, lineNumber: line - 1, columnNumber: column });
    await client.ask("Debugger.resume");
    const [{ callFrameId, functionName }] = (await client.next("Debugger.paused")).callFrames;
    const { result } = await client.ask("Debugger.evaluateOnCallFrame", {
      callFrameId,
      expression: "[n, result].join()",
    });
    expect([functionName, result.value]).toEqual(["half", "7,3"]);

    await sleep(1000);
    client.tell("Debugger.disable");
    const { status, stdout } = await done;
    expect([status, JSON.parse(stdout).errors, app.saved()]).toEqual([0, [], []]);
  });

  test("that opens every process, as an editor's terminal does, gets source maps and no timeouts", async () => {
    const app = inline(
      `import { readFileSync } from "node:fs";
      const bundle = new URL(/file:.*mjs/.exec(new Error().stack)[0]);
      property("slow", { timeout: 1 }, () => new Promise((resolve) => setTimeout(resolve, 300)));
      property("mapped", () => !bundle.href.includes("node_modules") && /^..# sourceMappingURL=data/m.test(readFileSync(bundle, "utf8")));`,
      { "editor.cjs": 'if (require("node:worker_threads").isMainThread) require("node:inspector").open(0);' },
    );
    const { status, properties } = await app.json({ env: { NODE_OPTIONS: "-r ./editor.cjs" } });
    expect([status, properties.length]).toEqual([0, 2]);
  });

  test("that cannot have its port is an error", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    const app = project(FILES);
    const { errors } = await app.json(`--inspect=${server.address().port}`).finally(() => server.close());
    expect(errors[0].message).toMatch(/Cannot listen for a debugger on 127\.0\.0\.1/);
    expect(await app.run("--inspect", "a.prop.ts")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("not a port"),
    });
  });
});

/** Each line that no property runs ends with "// missed". */
const COVERED = `interface Unused { n: number }
export const LIMIT = 10;
if (LIMIT > 20) {
  console.log("never"); // missed
} // missed
export function sign(n: number): string {
  if (n < 0) {
    return "minus"; // missed
  } // missed
  const name = () => "plus";
  if (n >= 0) return name();
  throw new Error( // missed
    "not a number", // missed
  ); // missed
}
export function unused(): void {
  console.log("unused"); // missed
} // missed
export class Box {
  size = 1;
  grow(by: number): number {
    switch (by) {
      case 0:
        return 0;
      case -1: // missed
        return -1; // missed
    }
    return by > 0
      ? this.size + by
      : this.size; // missed
  }
  shrink(): void { // missed
    this.size--; // missed
  } // missed
}
`;

test.concurrent.each(POOLS)("c8 tells which lines of the sources ran, in %s", async (pool) => {
  const file = (body) => `import { gen, property } from "proptest"; import { Box, sign } from "./src/code.js";
    import { one } from "./src/functions.js";
    property("p", gen.int(0, 4), (n) => { ${body} });`;
  const app = project({
    "src/code.ts": COVERED.replaceAll(" // missed", ""),
    "src/functions.ts": "export function one() {\n  return 1;\n}\nexport function two() {\n  return 2;\n}\n",
    "a.prop.ts": file("sign(n); one();"),
    "b.prop.ts": file("new Box().grow(n);"),
  });
  const c8 = [join(ROOT, "node_modules/c8/bin/c8.js"), "--reporter", "json", "--include", "src"];
  const { status, text } = await start(NODE, [...c8, NODE, join(ROOT, "bin/proptest.js"), "--pool", pool], {
    cwd: app.root,
  }).done;
  expect(status, text).toBe(0);

  const report = JSON.parse(app.read("coverage/coverage-final.json"));
  const countsOf = (name) => Object.values(report[app.path(name)].s);
  const marked = COVERED.split("\n").map(
    (line, i) => line.replace(" // missed", "") + (countsOf("src/code.ts")[i] === 0 ? " // missed" : ""),
  );
  expect(marked.join("\n")).toBe(COVERED);
  expect(countsOf("src/functions.ts")).toEqual([1, 5, 5, 1, 0, 0]);
});
