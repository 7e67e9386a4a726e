import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInThisContext } from "node:vm";
import { buildSync } from "esbuild";
import { gen } from "proptest";
import { afterEach, describe, expect, test } from "vitest";
import { installProbes, probes } from "../../src/lib/guided/probes.js";
import { instrument } from "../../src/runner/bundle/probes/instrument.js";
import { ROOT } from "../support/cli.js";

/** Gives what a script evaluates to, as it is and with probes. */
function bothWays(script) {
  installProbes();
  probes.reset(true);
  const probed = instrument(script).code.toString();
  expect(probed.split("\n").length).toBe(script.split("\n").length);
  return [script, probed].map((text) => runInThisContext(text));
}

afterEach(() => expect(probes.reached.length).toBeGreaterThan(0));

/** `v` logs that it was evaluated, and a `spy` logs all that is done to it. */
const PRELUDE = `"use strict"; const log = [];
  const v = (value) => (log.push(String(value)), value);
  const spy = (name, target = { valueOf: () => name.length }) =>
    new Proxy(target, new Proxy({}, { get: (_, trap) => (...args) => (log.push(name + " " + trap), Reflect[trap](...args)) }));`;

test.each([
  "v(v(1) < v(2) === v(3) >= v(4))",
  "v(spy('a') < spy('bb')); v(spy('a') == 1); v(spy('a') === spy('b')); if (spy('c')) v(1)",
  "v(v(0) && v(1) || v(null) || (v(undefined) ?? v(2)) ? v(3) : v(4))",
  "v((v(1), v(2)) === (v(3), v(2))); v((v(0), v(1)) && (v(2), v(3)))",
  "let x = 1; v(x++ === x++); v(x < (x = 9)); v((x += 1) > x)",
  "switch (v(2)) { case v(1): v('a'); default: v('d'); case v(2): v('b'); case v(3): v('c'); break; case v(4): }",
  "const f = (n) => { switch (n) { case n > 0 ? f(n - 1) : 0: return n + 1; default: return -1; } }; v(f(3))",
  "outer: for (const a of [1, 2]) inner: for (let b = 0; v(b) < 3; b++) if (b) continue outer; else for (const k in [1]) v(k)",
  "let i = 0; do v(i); while (++i < 2); while (i--) if (i) v('a'); else v('b'); for (;;) break",
  "const o = { get s() { return v('abc'); } }; v(o.s.startsWith(v('a'), v(0))); v(o.t?.includes(v('x')))",
  "const o = { includes(x) { return this === o && x; } }; v(o.includes(spy('a')) !== 0); v(o.includes(...[1]))",
  "let a; a ??= () => {}; const { b = class {}, c = v(1) } = {}; const d = a && (() => {}); v([a.name, b.name, d.name])",
  "v((() => ({ a: 1 }))().a); v((() => () => 1 < 2)()()); v((function () { 'use strict'; return this; })())",
  "function* g() { return (yield 1) < (yield 2); } const i = g(); i.next(); i.next(1); v(i.next(2).value)",
  "const f = async (n) => v((await v(n)) === (await v(1))); await Promise.all([f(1), f(2), Promise.resolve().then(() => v('t'))])",
  "v(typeof missing === 'undefined'); try { v(1) < missing; } catch (e) { v(e.message); } finally { v(2); }",
  "try { Symbol() < 1; } catch (e) { v(e.message); } v(1n < 2); v(NaN <= NaN); v('b' > 'a'); v(Object.is(0, -0)); v(0 == '')",
  "class A { static #n = 1 < 2; static has(o) { return #n in o && o.#n; } } class B extends (A || null) { constructor() { super(); v(new.target === B); } } new B(); v(A.has(A))",
])("%s does the same, in the same order", async (code) => {
  const [plain, probed] = await Promise.all(bothWays(`(async () => { ${PRELUDE} ${code}; return log; })()`));
  expect(plain.length).toBeGreaterThan(0);
  expect(probed).toEqual(plain);
});

describe("real modules give the same results and errors", () => {
  const read = (path) => readFileSync(join(ROOT, path), "utf8");
  const texts = gen.string({ chars: "ab*?[]{}(),:-|!\\/\"'\n 01+" }).sample(150, 1);
  const outcome = (action) => {
    try {
      return JSON.stringify(action(), (_, value) => (value instanceof RegExp ? String(value) : value));
    } catch (error) {
      return `${error.name}: ${error.message}`;
    }
  };

  test.each([
    ["acorn", (m, text) => m.parse(text, { ecmaVersion: "latest", sourceType: "module" }), read("bench/run.js")],
    ["yaml", (m, text) => m.stringify(m.parse(text, { logLevel: "error" })), read("templates/github-actions.yml")],
    ["diff", (m, text) => m.diffWords(text, texts[7]), read("LICENSE")],
    ["picomatch", (m, text) => m.makeRe(text), "**/!(a|b)/*.{js,ts}"],
  ])("%s", (name, use, sample) => {
    const options = { bundle: true, write: false, format: "iife", globalName: "m", absWorkingDir: ROOT };
    const [{ text }] = buildSync({ ...options, entryPoints: [name] }).outputFiles;
    const modules = bothWays(`(() => { ${text}; return m; })()`);
    const [plain, probed] = modules.map((m) => [sample, ...texts].map((input) => outcome(() => use(m, input))));
    expect(plain[0]).not.toMatch(/^\w*Error/);
    expect(probed).toEqual(plain);
    expect(probes.reached.length).toBeGreaterThan(50);
  });
});
