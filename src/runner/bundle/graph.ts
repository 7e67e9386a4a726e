import { resolve } from "node:path";
import type { Metafile } from "esbuild";
import { type BundledModule, packageUrlOf } from "./entry.js";
import type { ModuleLoader } from "./load.js";
import type { SourceModule } from "./transform.js";

/** Which files each entry of one build came to import. */
export class Graph {
  private readonly paths = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly inputs: Metafile["inputs"],
    private readonly loader: Pick<ModuleLoader, "hasLoaded" | "sourceOf">,
  ) {}

  /** The project's files that an entry reaches, even those of which no code was kept. */
  filesOf(entry: string): string[] {
    return [...this.reach([entry])].flatMap((name) => this.pathOf(name) ?? []);
  }

  /** Whether an entry loads, on demand, a module that does not exist. */
  lacksModule(entry: string): boolean {
    const imports = [...this.reach([entry])].flatMap((name) => this.inputs[name].imports);
    return imports.some(({ path, external }) => external && path.startsWith("."));
  }

  /** The URLs of the files that the build leaves to Node. */
  packageUrls(): string[] {
    const names = Object.values(this.inputs).flatMap(({ imports }) =>
      imports.map(({ path }) => packageUrlOf(path) ?? path),
    );
    return [...new Set(names)].filter((name) => name.startsWith("file:"));
  }

  /** For each module, those that it imports with statements, and those that it loads on demand. */
  imports(): Record<string, string[][]> {
    const rows = Object.entries(this.inputs).flatMap(([name, { imports }]) => {
      const bundled = imports.filter(({ external }) => !external);
      const lists = [true, false].map((is) =>
        bundled.flatMap(({ path, kind }) => ((kind === "import-statement") === is ? path : [])),
      );
      return bundled.length > 0 ? [[name, lists]] : [];
    });
    return Object.fromEntries(rows);
  }

  /** The groups of modules that import each other with statements, by Tarjan's algorithm. */
  private cycles(): string[][] {
    const imports = this.imports();
    const cycles: string[][] = [];
    const stack: string[] = [];
    const depths = new Map<string, number>();
    const visit = (name: string): number => {
      if (depths.has(name)) return depths.get(name) as number;
      const depth = stack.push(name) - 1;
      depths.set(name, depth);
      const [eager = []] = imports[name] ?? [];
      const lowest = Math.min(depth, ...eager.map(visit));
      if (lowest < depth) return lowest;
      const group = stack.splice(depth);
      for (const each of group) depths.set(each, Infinity);
      if (group.length > 1 || eager.includes(name)) cycles.push(group);
      return Infinity;
    };
    for (const name in imports) visit(name);
    return cycles;
  }

  /** Each module's part of a bundle. esbuild heads it with a comment that names the module. */
  partsOf(code: string): Map<string, { code: string; offset: number }> {
    const headings = [...code.matchAll(/^\/\/ (.+)$/gm)].filter(([, name]) => Object.hasOwn(this.inputs, name));
    return new Map(
      headings.map(({ 1: name, index }, i) => [
        name,
        { code: code.slice(index, headings[i + 1]?.index), offset: index },
      ]),
    );
  }

  /** The ES modules of each cycle that are `isWanted`, by their names. */
  cyclicModules(isWanted: (module: SourceModule) => boolean): Map<string, SourceModule>[] {
    const entryOf = (name: string): [string, SourceModule][] => {
      const source = this.inputs[name].format === "esm" && this.loader.sourceOf(resolve(this.root, name));
      return source && isWanted(source) ? [[name, source]] : [];
    };
    return this.cycles()
      .map((names) => new Map(names.flatMap(entryOf)))
      .filter(({ size }) => size > 0);
  }

  membersOf(entries: readonly string[]): BundledModule[] {
    return [...this.reach(entries)].flatMap((name) => {
      const path = resolve(this.root, name);
      return this.loader.hasLoaded(path) && !path.endsWith(".json")
        ? { path, name, isCommonJs: this.inputs[name].format === "cjs" }
        : [];
    });
  }

  private reach(entries: readonly string[]): Set<string> {
    const reached = new Set(entries);
    for (const name of reached) {
      for (const { path, external } of this.inputs[name].imports)
        if (!external && path in this.inputs) reached.add(path);
    }
    return reached;
  }

  /** esbuild adds to a file's name the query or the attributes that it was imported with. */
  private pathOf(name: string): string | undefined {
    if (!this.paths.has(name)) {
      const path = resolve(this.root, name);
      const isVirtual = /^(<|\w\w+:)/.test(name);
      const file = this.loader.hasLoaded(path) ? path : path.replace(/( with \{.*|[?#][^/\\]*)$/, "");
      this.paths.set(name, isVirtual ? undefined : file);
    }
    return this.paths.get(name);
  }
}
