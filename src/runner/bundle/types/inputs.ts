import { resolve, sep } from "node:path";
import type { StringLiteral } from "typescript/ast";
import type { Program } from "typescript/sync";
import { OWN_TYPES } from "../../project/tsconfig.js";

const OWN_FOLDER = resolve(OWN_TYPES, "../..") + sep;

const imports = new WeakMap<Program, Map<string, string[]>>();

/** These files, and those of the project that they import at any remove, for a type or for a value. */
export function importedBy(program: Program, paths: readonly string[]): string[] {
  const known = imports.get(program) ?? new Map<string, string[]>();
  imports.set(program, known);
  const reached = new Set(paths);
  for (const path of reached) {
    if (!known.has(path)) known.set(path, importsOf(program, path));
    for (const each of known.get(path) ?? []) reached.add(each);
  }
  return [...reached];
}

/** The files of the project that one imports itself. */
export function importsOf(program: Program, path: string): string[] {
  const specifiers = program.getSourceFile(path)?.imports ?? [];
  return specifiers
    .flatMap(
      (specifier) => program.getResolvedModuleFromModuleSpecifier(specifier as StringLiteral)?.resolvedFileName ?? [],
    )
    .map((name) => resolve(name))
    .filter((name) => !name.includes(`${sep}node_modules${sep}`) && !name.startsWith(OWN_FOLDER));
}
