import { isBuiltin } from "node:module";
import { fileURLToPath } from "node:url";
import { packageUrlOf } from "../bundle/entry.js";
import { LIBRARY_URL } from "../bundle/library.js";
import { importForProperties } from "./other-runners.js";

/** What a bundle for Node exports. bundle/node/platform.ts writes it. */
export interface NodeBundle {
  root: string;
  /** Whether it imports a package that may import proptest. */
  hasProptestImporter: boolean;
  /** For each module, those that it imports with statements, in order, and those that it loads on demand. */
  imports: Record<string, [eager: string[], lazy: string[]]>;
  /** The modules that seem to set `process.env.TZ`. */
  zoneSetters: string[];
  /** Its `BundleSettings`, serialized. */
  settings: string;
  /** Defines fresh copies of all its modules, and runs none of them. */
  default(runtime: object): void;
  /** Its own `import.meta.resolve`. */
  resolve(specifier: string): string;
}

/** Each module that a computed import may ask for: its path, its name, and what gives its exports. */
export type ModuleList = [path: string, name: string, isCommonJs: boolean, exports: () => unknown][];

/** A module's code, in a function without a name. */
interface Definition<Body> {
  name: string;
  "": Body;
}

const RESOLVED = Promise.resolve();
/** The packages and Node's modules that this worker has imported, by their names in a bundle. */
const namespaces = new Map<string, object>();
const specifiers = new WeakMap<object, string>();

/**
 * One copy of a bundle's modules. esbuild wraps each in a function, and this class runs those in the order that Node
 * would. It waits for each package where it is imported, so a module can set variables or polyfill globals for it.
 */
export class ModuleGraph {
  /** Set by the bundle. Each gives the exports of a file or of the module list. */
  entries: Record<string, () => Promise<Record<string, unknown>>> = {};
  /** Set by the bundle: the variables in cycles whose declarations have run. */
  readonly declared = new Set<string>();
  private readonly runners = new Map<string, () => unknown>();
  private readonly bindings = new Map<object, (() => void)[]>();
  private readonly visited = new Set<string>();
  /** The modules whose imports are still running. A cycle that leads back to one must not run it early. */
  private readonly waiting = new Set<string>();

  constructor(private readonly imports: NodeBundle["imports"]) {}

  /** Takes the place of esbuild's `__esm`. */
  readonly esm = ({ name, "": body }: Definition<() => unknown>): (() => unknown) => {
    let ending: { value?: unknown; error?: [unknown] } | undefined;
    return this.define(name, () => {
      if (this.waiting.has(name)) return RESOLVED;
      if (!ending) {
        ending = {};
        try {
          ending.value = body();
        } catch (thrown) {
          ending.error = [thrown];
        }
      }
      if (ending.error) throw ending.error[0];
      return ending.value;
    });
  };

  /** Takes the place of esbuild's `__commonJS`. */
  readonly commonJs = ({ name, "": body }: Definition<(exports: object, module: object) => void>): (() => unknown) => {
    let module: { exports: object } | undefined;
    const require = (): unknown => {
      if (module) return module.exports;
      module = { exports: namespaces.get(name) ?? {} };
      try {
        body(module.exports, module);
      } catch (thrown) {
        module = undefined;
        throw thrown;
      }
      return module.exports;
    };

    const bindings: (() => void)[] = [];
    this.bindings.set(require, bindings);
    this.define(name, () => {
      require();
      for (const bind of bindings) bind();
    });
    return require;
  };

  /** Sets an imported variable as soon as its module has run. In a cycle, a function may be called before its own has. */
  bind(require: object, assign: () => void): void {
    this.bindings.get(require)?.push(assign);
  }

  /** Wraps esbuild's `__toESM`. A package's namespace is used as it is, once it is seen to export `names`. */
  link(convert: (...args: unknown[]) => object, names: readonly string[]): (exports: object, mode?: number) => object {
    return (exports, mode) => {
      const specifier = specifiers.get(exports);
      if (specifier === undefined) return convert(exports, mode);
      const missing = names.find((name) => !(name in exports));
      if (missing === undefined) return exports;
      throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${missing}'`);
    };
  }

  /** Gives the value of a `const`, a `let` or a class in a cycle, unless Node would throw. */
  read(value: unknown, variable: string, name: string): unknown {
    if (value !== undefined || this.declared.has(variable)) return value;
    throw new ReferenceError(`Cannot access '${name}' before initialization`);
  }

  /** The exports of an entry that has not run. Its functions can be called already. */
  async exportsOf(name: string): Promise<Record<string, unknown> | undefined> {
    this.waiting.add(name);
    return this.entries[name]?.();
  }

  /** Runs a file. Node's own modules are ready before any other, wherever they are imported. */
  async start(entry: string): Promise<void> {
    for (const name of this.reach([entry])) {
      if (isBuiltin(packageUrlOf(name) ?? "")) await this.evaluate(name);
    }
    await this.evaluate(entry);
  }

  /** Runs a module after all that it imports. */
  async evaluate(name: string): Promise<void> {
    if (this.visited.has(name)) return;
    this.visited.add(name);
    if (packageUrlOf(name)) await importPackage(name);
    const [eager, lazy] = this.imports[name] ?? [[], []];
    this.waiting.add(name);
    try {
      for (const each of eager) await this.evaluate(each);
      // esbuild runs what is loaded on demand without waiting, so the packages that it needs must be ready.
      for (const each of this.reach(lazy)) if (packageUrlOf(each)) await importPackage(each);
    } finally {
      this.waiting.delete(name);
    }
    await this.run(name);
  }

  /** Runs a module at once, as `require` does. */
  run(name: string): unknown {
    return this.runners.get(name)?.();
  }

  /** These modules, and all that they may come to load. */
  reach(names: readonly string[]): Set<string> {
    const reached = new Set(names);
    for (const name of reached) for (const each of this.imports[name]?.flat() ?? []) reached.add(each);
    return reached;
  }

  private define(name: string, runner: () => unknown): () => unknown {
    this.runners.set(name, runner);
    return runner;
  }
}

async function importPackage(name: string): Promise<void> {
  if (namespaces.has(name)) return;
  const url = packageUrlOf(name) as string;
  const namespace = await importForProperties(url);
  namespaces.set(name, namespace);
  specifiers.set(namespace, url === LIBRARY_URL ? "proptest" : url.startsWith("file:") ? fileURLToPath(url) : url);
}
