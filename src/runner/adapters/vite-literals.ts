import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { LITERALS } from "../../lib/random/literals.js";
import { LiteralIndex } from "../bundle/literals/literal-index.js";
import { isInstalled } from "../bundle/packages.js";
import { findProject } from "../project/root.js";

/** The part of Vite's plugin context that finds modules. */
export interface Resolver {
  resolve(specifier: string, importer: string): Promise<{ id: string } | null>;
  addWatchFile(path: string): void;
}

const IMPORT =
  /(?:(?:^|;)[ \t]*(?:import|export)\b(?!\s+type\s+[^f])(?:[\w$\s{},*/]*?\bfrom)?|\b(?:import|require)\s*\()\s*["']([^"'\n]+)["']/gm;
const OWN_NAME = /^proptest($|\/)/;
const MODULE = /\.([cm]?[jt]s|[jt]sx|json)$/;

/** Gives Vitest's files the literals that the command would. Vite loads modules one by one, so it follows the imports itself. */
export class ViteLiterals {
  private readonly indexes = new Map<string, LiteralIndex>();

  /** The code that puts a file's literals in force until its tests have run; empty if it has none. */
  async preambleOf(vite: Resolver, path: string, text: string, setupFiles: readonly string[]): Promise<string> {
    const { root } = findProject(dirname(path));
    const index = this.indexes.get(root) ?? new LiteralIndex(root);
    this.indexes.set(root, index);
    const isOwn = (file: string): boolean =>
      isAbsolute(file) && MODULE.test(file) && !isInstalled(root, file) && existsSync(file);

    const reached = new Set([...setupFiles.filter(isOwn), path]);
    const modules: { path: string; text: string }[] = [];
    for (const file of reached) {
      const module = { path: file, text: file === path ? text : readFileSync(file, "utf8") };
      modules.push(module);
      if (file !== path) vite.addWatchFile(file);
      const names = Array.from(module.text.matchAll(IMPORT), ([, name]) => name).filter((name) => !OWN_NAME.test(name));
      // Vite reports an import that it cannot resolve, if that comes to be loaded.
      for (const found of await Promise.all(names.map((name) => vite.resolve(name, file).catch(() => null)))) {
        if (found && isOwn(found.id)) reached.add(resolve(found.id));
      }
    }

    const literals = index.literalsOf(modules);
    if (literals.length === 0) return "";
    const global = `globalThis[Symbol.for("${LITERALS}")]`;
    // Encoded, because other plugins look for their own words in the code, even in strings.
    const data = encodeURIComponent(JSON.stringify(literals)).replaceAll(".", "%2E");
    return `import { afterAll as __proptestAfterAll } from "vitest";${global} = JSON.parse(decodeURIComponent("${data}"));__proptestAfterAll(() => void delete ${global});`;
  }
}
