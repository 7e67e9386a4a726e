import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import type { ViteSettings } from "../settings.js";
import type { ViteAnswer } from "./ask.js";

// The process in which the project's own Vite reads its config. Vite and its plugins set variables, print, and expect
// the project's root as the working folder, so they stay out of the runner's process.

/** The parts of Vite's resolved config that are used, spelt out so that nobody needs Vite's types. */
interface ResolvedConfig {
  root: string;
  base: string;
  publicDir: string;
  envDir: string | false;
  env: Record<string, unknown>;
  define?: Record<string, unknown>;
  resolve: { alias: { find: string | RegExp; replacement: unknown }[]; extensions: string[] };
  configFileDependencies: string[];
  /** From Vite 8 on. */
  oxc?: { jsx?: { runtime?: string; importSource?: string } };
  esbuild?: { jsx?: string; jsxImportSource?: string };
}

type Patterns = string | RegExp | (string | RegExp)[];

/** As under Vitest, so that `.env.test` counts. */
const MODE = "test";
const ENV_FILES = [".env", ".env.local", `.env.${MODE}`, `.env.${MODE}.local`];
const ENV_PREFIX = "import.meta.env.";
const NAME = /^[\w$]+(\.[\w$]+)*$/;
/** A variable, or a string in single quotes. */
const SIMPLE = /^([\w$.]+|'[^'\\]*')$/;

async function readSettings(): Promise<ViteSettings> {
  const path = createRequire(join(process.cwd(), "package.json")).resolve("vite/package.json");
  const vite = await import(new URL("dist/node/index.js", pathToFileURL(path)).href);
  let assets: Patterns = [];
  // The resolved config has only a function in place of these, which cannot be sent.
  const config = (given: { assetsInclude?: Patterns }): void => {
    assets = given.assetsInclude ?? [];
  };
  const plugins = [{ name: "proptest", enforce: "post", config }];
  const resolved: ResolvedConfig = await vite.resolveConfig({ mode: MODE, logLevel: "silent", plugins }, "serve");
  const { root, base, publicDir, envDir, resolve, oxc, esbuild } = resolved;
  const isAutomatic = (oxc?.jsx?.runtime ?? esbuild?.jsx) === "automatic";
  return {
    aliases: resolve.alias.flatMap(({ find, replacement }) =>
      typeof replacement === "string" && !String(find).includes("@vite\\/") ? { find, replacement } : [],
    ),
    define: definitionsOf(resolved),
    jsxImportSource: isAutomatic ? (oxc?.jsx?.importSource ?? esbuild?.jsxImportSource ?? "react") : undefined,
    extensions: resolve.extensions,
    site: { root, base, publicDir, assets: [assets].flat() },
    inputs: [...resolved.configFileDependencies, ...(envDir ? ENV_FILES.map((name) => join(envDir, name)) : [])],
  };
}

function definitionsOf({ define = {}, env }: ResolvedConfig): Record<string, string> {
  const textOf = (value: unknown): string => (typeof value === "string" ? value : String(JSON.stringify(value)));
  const all = Object.entries(define).map(([name, value]) => [name, textOf(value)]);
  // esbuild would fail the whole build over any other expression, even one that nothing uses.
  const given = all.filter(([name, text]) => NAME.test(name) && (SIMPLE.test(text) || parse(text) !== undefined));
  const variables = given.flatMap(([name, text]) =>
    name.startsWith(ENV_PREFIX) ? [[name.slice(ENV_PREFIX.length), parse(text)]] : [],
  );
  const whole = { SSR: false, ...env, ...Object.fromEntries(variables) };
  return { "import.meta.env": JSON.stringify(whole), ...Object.fromEntries(given) };
}

/** A definition may also be the name of a variable, which has no value here. */
function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

// A config may leave this process running, and it must not outlast a run that is interrupted.
process.on("disconnect", () => process.exit()).channel?.unref();
const answer: ViteAnswer = await readSettings().then(
  (settings) => ({ settings }),
  (thrown) => ({ error: stripVTControlCharacters(String(thrown?.message ?? thrown)).split("\nRequire stack")[0] }),
);
process.send?.(answer, () => process.exit());
