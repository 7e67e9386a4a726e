import Module, { createRequire, isBuiltin, register } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Held } from "../bundle/late.js";
import { withNames } from "./names.js";

// What a bundle for Node needs as it runs. It knows this as `__proptest`.

interface About {
  root: string;
  /** The file that the bundle was made for. */
  path: string;
  /** Whether it imports a package that may import proptest. */
  hasHelper: boolean;
}

const OWN_NAME = /^proptest($|\/)/;
const ownRequire = createRequire(import.meta.url);
const preloaded = new Set(Object.keys(ownRequire.cache));
/** The bundles made for a computed `import()`, which are about to load, and the scope that each joins. */
const joining = new Map<string, { scope: Scope; onEnter(): void }>();

/** The first thing that a bundle calls. */
export function enter(meta: ImportMeta, about: About, roster?: () => [string, Held["kind"], Held["get"]][]): Scope {
  if (about.hasHelper) redirectImports();
  const late = joining.get(meta.url);
  joining.delete(meta.url);
  if (late) late.onEnter();
  else forgetProjectModules();
  const scope = late?.scope ?? new Scope(about, meta);
  for (const [path, kind, get] of roster?.() ?? []) scope.hold(path, { kind, get });
  return scope;
}

/** The modules of one load of one file. */
class Scope {
  readonly require: NodeJS.Require;
  readonly shared = new Map<string, unknown>();
  private readonly held = new Map<string, Held>();
  private readonly imported = new Map<string, Promise<unknown>>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly about: About,
    private readonly bundle: ImportMeta,
  ) {
    this.require = createRequire(about.path);
  }

  /** What a source module has in place of its own `import.meta`, `require` and `import`. */
  module(path: string): object {
    const require = createRequire(path);
    const url = pathToFileURL(path).href;
    const resolve = (specifier: string): string => resolveUrl(specifier, url, this.bundle);
    return {
      meta: { url, filename: path, dirname: dirname(path), resolve },
      require,
      import: async (specifier: unknown) => this.import(String(specifier), path),
    };
  }

  /** Stands in for an `import` statement. */
  async load(url: string, names: readonly string[]): Promise<object> {
    return withNames(await import(url), url, names);
  }

  /** Lets a computed `import()` or `require` find a module in the bundle, where it would load a second copy. */
  hold(path: string, module: Held): void {
    if (this.held.has(path)) return;
    this.held.set(path, module);
    if (module.kind === "lazy") return;
    const entry = Object.assign(new Module(path), { filename: path, loaded: true });
    ownRequire.cache[path] = Object.defineProperty(entry, "exports", { get: module.get });
  }

  private import(specifier: string, importer: string): Promise<unknown> {
    if (isBuiltin(specifier) || specifier.startsWith("data:")) return import(specifier);
    const key = `${dirname(importer)}\0${specifier}`;
    if (!this.imported.has(key)) this.imported.set(key, this.bundleAndImport(specifier, importer));
    return this.imported.get(key) as Promise<unknown>;
  }

  private async bundleAndImport(specifier: string, importer: string): Promise<unknown> {
    const { about, held, shared } = this;
    const folder = dirname(fileURLToPath(this.bundle.url));
    const { bundleLate } = await import("../bundle/late.js");
    // One at a time, until each has begun to run, so that two which need the same module share it.
    const begun = this.queue.then(async () => {
      const url = await bundleLate({ specifier, importer, root: about.root, folder, held, shared });
      const entered = new Promise<void>((resolve) => joining.set(url, { scope: this, onEnter: resolve }));
      const loading = import(url);
      await Promise.race([entered, loading]);
      return { loading };
    });
    this.queue = begun.catch(() => {});
    return (await (await begun).loading).namespace;
  }
}

/** As `import.meta.resolve` in the module at `parent`, which Node offers for no module but the one that asks. */
function resolveUrl(specifier: string, parent: string, bundle: ImportMeta): string {
  if (/^(\.{0,2}\/|\w+:)/.test(specifier)) return new URL(specifier, parent).href;
  try {
    return bundle.resolve(specifier);
  } catch {
    // A bundle lies in node_modules, from where the project's `imports` and nested packages cannot be seen.
    return pathToFileURL(createRequire(parent).resolve(specifier)).href;
  }
}

/** Those that were loaded by a computed `require` are in Node's cache, and the next file is owed fresh ones. */
function forgetProjectModules(): void {
  for (const path of Object.keys(ownRequire.cache)) {
    if (!preloaded.has(path) && !/[/\\]node_modules[/\\]|\.node$/.test(path)) delete ownRequire.cache[path];
  }
}

let isRedirected = false;

/** Gives installed ES modules this copy of proptest. It costs a thread, so it waits until a bundle needs it. */
function redirectImports(): void {
  if (isRedirected) return;
  isRedirected = true;
  const own = JSON.stringify(import.meta.url);
  const hook = `export const resolve = (name, context, next) => next(name, ${OWN_NAME}.test(name) ? { ...context, parentURL: ${own} } : context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

// The same for CommonJS, where it costs nothing.
const resolver = Module as unknown as { _resolveFilename(name: string, parent?: Module, ...rest: unknown[]): string };
const resolveFilename = resolver._resolveFilename;
const ownModule = Object.assign(new Module("proptest"), { filename: fileURLToPath(import.meta.url) });
resolver._resolveFilename = function (name, parent, ...rest) {
  return resolveFilename.call(this, name, OWN_NAME.test(name) ? ownModule : parent, ...rest);
};
