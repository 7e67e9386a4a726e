import { existsSync, readFileSync } from "node:fs";
import { extname, isAbsolute, join } from "node:path";
import type { BuildOptions, OnLoadArgs, OnLoadResult, Plugin } from "esbuild";
import picomatch from "picomatch";
import { portablePath } from "../../project/root.js";
import { AS_FILE } from "../node/externals.js";
import type { Site } from "../settings.js";

const ASSET =
  /\.(a?png|bmp|jpe?g|jfif|pjp(eg)?|gif|svg|ico|webp|avif|cur|jxl|mp[34]|webm|ogg|wav|flac|aac|opus|mov|m4a|vtt|woff2?|eot|[ot]tf|webmanifest|pdf|txt)$/i;
const STYLE = /\.(css|less|s[ac]ss|styl(us)?|p(ost)?css|sss)$/;
const QUERY = /[?&](raw|url|inline|no-inline|(shared)?worker)(&|$)/;
/** Each class of a CSS module is given its own name. */
const CLASS_NAMES =
  'export default new Proxy({}, { get: (_, name) => (typeof name === "string" ? name : undefined) });';
const WORKER = 'export default class { constructor() { throw new Error("Only Vite can start a ?worker."); } }';

/** Gives the imports that only Vite knows, of assets, style sheets and `?raw`, the values that it would. */
export function assetsPlugin(site: Site): Plugin {
  return {
    name: "assets",
    setup(build) {
      build.onResolve({ filter: /^\/|\?/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
        if (pluginData === AS_FILE || kind === "url-token") return undefined;
        const [, name, query = ""] = /^([^?]*)(\?.*)?$/s.exec(path) as RegExpExecArray;
        const served = isAbsolute(name) ? servedFile(name, site) : undefined;
        for (const each of [...(served ? [served] : []), ...(QUERY.test(query) ? [name] : [])]) {
          const found = await build.resolve(each, { kind, importer, resolveDir, pluginData: AS_FILE });
          if (found.errors.length === 0 && !found.external) return { path: found.path, suffix: query };
        }
      });
      build.onLoad({ filter: /./, namespace: "file" }, (args) => load(args, site, build.initialOptions));
    },
  };
}

/** Where to look for a URL such as `/logo.svg`. If nothing is there, it is an ordinary path. */
function servedFile(url: string, { root, publicDir }: Site): string | undefined {
  if (url.startsWith(root) || existsSync(url)) return undefined;
  return publicDir && existsSync(join(publicDir, url)) ? join(publicDir, url) : join(root, url);
}

function load({ path, suffix }: OnLoadArgs, site: Site, { loader, platform }: BuildOptions): OnLoadResult | undefined {
  const has = (flag: string): boolean => new URLSearchParams(suffix).has(flag);
  const text = (contents: string | Uint8Array): OnLoadResult => ({ contents, loader: "text" });
  if (has("raw")) return text(readFileSync(path));
  if (has("url") || has("no-inline")) return text(urlOf(path, site));
  if (has("worker") || has("sharedworker")) return { contents: WORKER };
  if (has("inline")) return { contents: readFileSync(path), loader: STYLE.test(path) ? "text" : "dataurl" };
  // The config or a browser has a better use for it.
  if (loader?.[extname(path)] || (platform === "browser" && path.endsWith(".css"))) return undefined;
  if (STYLE.test(path)) return { contents: /\.module\.\w+$/.test(path) ? CLASS_NAMES : "" };
  return isAsset(path, site) ? text(urlOf(path, site)) : undefined;
}

function isAsset(path: string, { root, assets }: Site): boolean {
  const file = portablePath(root, path);
  const matches = (pattern: string | RegExp): boolean =>
    typeof pattern === "string" ? picomatch(pattern, { dot: true })(file) : path.search(pattern) >= 0;
  return ASSET.test(path) || assets.some(matches);
}

function urlOf(path: string, { root, base, publicDir }: Site): string {
  const folder = publicDir && !portablePath(publicDir, path).startsWith("../") ? publicDir : root;
  return base + encodeURI(portablePath(folder, path));
}
