import Module, { createRequire, isBuiltin } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { deserialize } from "node:v8";
import { ENTRY, MODULE_LIST } from "../bundle/entry.js";
import { bundleComputedImport, type ComputedImport, type LoadedModule } from "../bundle/node/computed-import.js";
import type { BundleSettings } from "../bundle/settings.js";
import { awaitDebugger } from "./inspector.js";
import { ModuleGraph, type ModuleList, type NodeBundle } from "./module-graph.js";
import type { BundleEntry } from "./protocol.js";
import { checkTimeZone, watchTimeZone } from "./thread.js";

// Loads a file from a bundle for Node, so that its modules behave as they would if Node loaded them one by one.

const OWN_NAME = /^proptest($|\/)/;
const ownRequire = createRequire(import.meta.url);
const preloaded = new Set(Object.keys(ownRequire.cache));

/** Runs a file with fresh copies of the project's modules, and gives its exports. */
export async function loadEntry(entry: BundleEntry): Promise<object> {
  redirectRequires();
  forgetProjectModules();
  const evaluate = await new FileScope().link(entry);
  const { namespace } = await evaluate();
  checkTimeZone();
  return namespace;
}

/** The modules of one load of one file: those of its bundle, and those that it computes the names of. */
class FileScope {
  private readonly loaded = new Map<string, LoadedModule>();
  private readonly shared = new Map<string, unknown>();
  private readonly imported = new Map<string, Promise<unknown>>();
  private queue: Promise<unknown> = Promise.resolve();

  /** Defines the modules of a bundle, and gives the function that runs one of its files. */
  async link({ url, path }: BundleEntry): Promise<() => Promise<{ namespace: object }>> {
    const bundle: NodeBundle = await import(url);
    awaitDebugger(settingsOf(bundle).debugging);
    if (bundle.hasProptestImporter) redirectImports();
    const graph = new ModuleGraph(bundle.imports);
    const module = (source: string): object => this.importMetaOf(source, bundle, dirname(fileURLToPath(url)));
    // The bundle knows this as `__proptest`.
    bundle.default(Object.assign(graph, { module, require: createRequire(path), shared: this.shared }));
    const name = ENTRY + path;
    if (bundle.zoneSetters.length > 0 && [...graph.reach([name])].some((each) => bundle.zoneSetters.includes(each)))
      watchTimeZone();
    const exports = (await graph.exportsOf(name)) as { namespace: object };
    const moduleList = (await graph.exportsOf(MODULE_LIST))?.default as (() => ModuleList) | undefined;
    if (moduleList) this.share(moduleList(), graph, name);
    return () => graph.start(name).then(() => exports);
  }

  /** What a source module has in place of its own `import.meta`, `require` and `import`. */
  private importMetaOf(path: string, bundle: NodeBundle, folder: string): object {
    const url = pathToFileURL(path).href;
    const resolve = (specifier: string): string => resolveUrl(specifier, url, bundle);
    return {
      meta: { url, filename: path, dirname: dirname(path), resolve },
      require: createRequire(path),
      import: async (specifier: unknown) =>
        this.import({
          specifier: String(specifier),
          importer: path,
          root: bundle.root,
          folder,
          settings: settingsOf(bundle),
        }),
    };
  }

  /** Lets a computed `import()` or `require` find a module in the bundle, where it would load a second copy. */
  private share(moduleList: ModuleList, graph: ModuleGraph, entry: string): void {
    const reached = graph.reach([entry]);
    for (const [path, name, isCommonJs, exports] of moduleList) {
      if (!reached.has(name) || this.loaded.has(path)) continue;
      this.loaded.set(path, { isCommonJs, evaluate: () => graph.evaluate(name), exports });
      const get = (): unknown => {
        graph.run(name);
        return exports();
      };
      const cached = Object.assign(new Module(path), { filename: path, loaded: true });
      ownRequire.cache[path] = Object.defineProperty(cached, "exports", { get });
    }
  }

  private import(request: ComputedImport): Promise<unknown> {
    const { specifier, importer } = request;
    if (isBuiltin(specifier) || specifier.startsWith("data:")) return import(specifier);
    const key = `${dirname(importer)}\0${specifier}`;
    if (!this.imported.has(key)) {
      // One at a time until each is linked, so that two which need the same module share it.
      const linked = this.queue.then(async () =>
        this.link(await bundleComputedImport(request, this.loaded, this.shared)),
      );
      this.queue = linked.catch(() => {});
      this.imported.set(
        key,
        linked.then(async (evaluate) => (await evaluate()).namespace),
      );
    }
    return this.imported.get(key) as Promise<unknown>;
  }
}

function settingsOf({ settings }: NodeBundle): BundleSettings {
  return deserialize(Buffer.from(settings, "base64"));
}

/** As `import.meta.resolve` in the module at `parent`, which Node offers for no module but the one that asks. */
function resolveUrl(specifier: string, parent: string, bundle: NodeBundle): string {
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

type Resolve = (name: string, context: object, next: (name: string, context: object) => unknown) => unknown;

/** Gives installed ES modules this copy of proptest. It slows every import, so it waits until a bundle needs it. */
function redirectImports(): void {
  if (isRedirected) return;
  isRedirected = true;
  const { registerHooks } = Module as { registerHooks?(hooks: { resolve: Resolve }): void };
  const resolve: Resolve = (name, context, next) =>
    next(name, OWN_NAME.test(name) ? { ...context, parentURL: import.meta.url } : context);
  if (registerHooks) registerHooks({ resolve });
  else redirectInThread();
}

/** Before Node 22.15 a hook needs a thread of its own. Later versions deprecate that. */
function redirectInThread(): void {
  const own = JSON.stringify(import.meta.url);
  const hook = `export const resolve = (name, context, next) => next(name, ${OWN_NAME}.test(name) ? { ...context, parentURL: ${own} } : context);`;
  Module.register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

const resolver = Module as unknown as { _resolveFilename(name: string, parent?: Module, ...rest: unknown[]): string };
const resolveFilename = resolver._resolveFilename;

/** The same for CommonJS, where it costs nothing. */
function redirectRequires(): void {
  if (resolver._resolveFilename !== resolveFilename) return;
  const own = Object.assign(new Module("proptest"), { filename: fileURLToPath(import.meta.url) });
  resolver._resolveFilename = function (name, parent, ...rest) {
    return resolveFilename.call(this, name, OWN_NAME.test(name) ? own : parent, ...rest);
  };
}
