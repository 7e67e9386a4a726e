import { resolve } from "node:path";
import type { Metafile } from "esbuild";

/** A module that a bundle holds. */
export interface Member {
  path: string;
  /** "commonjs" and "lazy" modules run when they are first asked for, and "eager" ones as the bundle loads. */
  kind: "commonjs" | "lazy" | "eager";
}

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
    return [...this.reach(entry, () => true)].flatMap((name) => this.pathOf(name) ?? []);
  }

  /** The paths and URLs that an entry leaves to Node. */
  externalsOf(entry: string): Set<string> {
    const names = [...this.reach(entry, () => true)];
    const imports = names.flatMap((name) => this.inputs[name].imports);
    return new Set(imports.flatMap(({ path, external }) => (external ? path : [])));
  }

  membersOf(entry: string): Member[] {
    const eager = this.reach(entry, (kind) => kind === "import-statement");
    return [...this.reach(entry, () => true)].flatMap((name) => {
      const path = resolve(this.root, name);
      if (!this.isLoaded(path) || path.endsWith(".json")) return [];
      return { path, kind: this.inputs[name].format === "cjs" ? "commonjs" : eager.has(name) ? "eager" : "lazy" };
    });
  }

  private reach(entry: string, follows: (kind: string) => boolean): Set<string> {
    const reached = new Set([entry]);
    for (const name of reached) {
      for (const { path, kind, external } of this.inputs[name].imports) {
        if (!external && follows(kind) && path in this.inputs) reached.add(path);
      }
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
