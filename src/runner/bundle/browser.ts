import { builtinModules } from "node:module";
import type { OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { escapeUnit } from "../../lib/value/text.js";
import { portablePath } from "../project/root.js";
import { noEntry, OWN_ENTRIES } from "./library.js";
import type { Platform } from "./platform.js";

const RESOLVING = Symbol("resolving");
/** The namespace of the modules whose path is their code. */
const INLINE = "inline";
const NODE_MODULE = new RegExp(`^(node:.*|${builtinModules.join("|")})$`);
const ASSETS = ["png", "jpg", "jpeg", "gif", "webp", "avif", "svg", "ico", "woff", "woff2", "ttf", "otf"];
/** The comment with which esbuild heads each module. */
const HEADING = /^\/\/ \S.*\.([cm]?[jt]sx?|json)$/;

/** Bundles that hold all that they import, installed packages too, except proptest. */
export function browserPlatform(root: string): Platform {
  return {
    options: {
      platform: "browser",
      target: "es2023",
      define: { "process.env.NODE_ENV": JSON.stringify(process.env.NODE_ENV ?? "development") },
      loader: Object.fromEntries(ASSETS.map((extension) => [`.${extension}`, "dataurl"])),
    },
    transforms: [],
    plugins: () => [importsPlugin(root)],
    isShared: false,
    finish({ code, css }) {
      const about = [installedLinesOf(code), ...(css ? [css] : [])].map((each) => JSON.stringify(each));
      const head = `import { enter as __proptestEnter } from "proptest/page"; __proptestEnter(${about});`;
      // JSON lets these two stand, and to JavaScript each begins a line.
      return head.replace(/[\u2028\u2029]/g, escapeUnit) + code;
    },
  };
}

function importsPlugin(root: string): Plugin {
  return {
    name: "browser imports",
    setup(build) {
      build.onResolve({ filter: /^proptest($|\/)/ }, ownModule);
      build.onResolve({ filter: NODE_MODULE }, (args) => nodeModule(build, args, root));
      // A style sheet may name a file that only the real site serves.
      build.onResolve({ filter: /^\// }, ({ path, kind }) => (kind === "url-token" ? { path, external: true } : null));
      build.onLoad({ filter: /./, namespace: INLINE }, ({ path }) => ({ contents: path }));
    },
  };
}

function ownModule({ path, kind, namespace }: OnResolveArgs): OnResolveResult {
  if (namespace === INLINE) return { path, external: true };
  if (!OWN_ENTRIES.has(path)) return { errors: [{ text: noEntry(path) }] };
  if (kind === "require-call") return { path: `export * from "${path}";`, namespace: INLINE };
  return { path, external: true };
}

async function nodeModule(build: PluginBuild, args: OnResolveArgs, root: string): Promise<OnResolveResult | null> {
  const { path, kind, importer, resolveDir, pluginData } = args;
  if (pluginData === RESOLVING) return null;
  // A package of the same name, an alias or a "browser" field may stand in for it.
  const { errors } = await build.resolve(path, { kind, importer, resolveDir, pluginData: RESOLVING });
  if (errors.length === 0) return null;
  const advice = /^(node:)?assert/.test(path)
    ? "Return a boolean or a claim, or use a library such as chai."
    : 'To run a property file in Node, list it under "nodeFiles" in the config.';
  const text = `${portablePath(root, importer)} imports "${path}", a Node module, which a browser does not have.\n${advice}`;
  if (kind === "import-statement") return { errors: [{ text }] };
  // Code for both places loads it on demand, and only in Node.
  return { path: `import { refuse } from "proptest/page"; refuse(${JSON.stringify(text)});`, namespace: INLINE };
}

/** The first and last line of each installed module in a bundle. */
function installedLinesOf(code: string): [from: number, to: number][] {
  const lines = code.split("\n");
  const headings = lines.flatMap((line, i) => (HEADING.test(line) ? i : []));
  return headings.flatMap((at, i) =>
    /[ /]node_modules\//.test(lines[at]) ? [[at + 1, headings[i + 1] ?? lines.length]] : [],
  );
}
