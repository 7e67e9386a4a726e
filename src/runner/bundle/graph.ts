import { resolve } from "node:path";
import type { Metafile } from "esbuild";
import { type Member, packageUrlOf } from "./entry.js";

/** Which files each entry of one build came to import. */
export class Graph {
  private readonly paths = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly inputs: Metafile["inputs"],
    private readonly isLoaded: (path: string) => boolean,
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

  membersOf(entries: readonly string[]): Member[] {
    return [...this.reach(entries)].flatMap((name) => {
      const path = resolve(this.root, name);
      return this.isLoaded(path) && !path.endsWith(".json")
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
      const file = this.isLoaded(path) ? path : path.replace(/( with \{.*|[?#][^/\\]*)$/, "");
      this.paths.set(name, isVirtual ? undefined : file);
    }
    return this.paths.get(name);
  }
}
