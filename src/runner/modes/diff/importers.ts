import { readFileSync, realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { isInstalled, Packages, packageName } from "../../bundle/packages.js";
import type { Checkout } from "./checkout.js";
import { isSource } from "./files.js";

const SPECIFIER = /\b(?:from|import|require)\s*\(?\s*(?:\/\*.*?\*\/\s*)?["'`]([^"'`\n]+)["'`]/g;
const TYPE_IMPORT = /^(import|export) type \{[^}]*\} from/gm;
/** Stands for an alias or a package of the workspace, which may lead to any file. */
const ANYWHERE = "*";

/**
 * The changed files, and those that may import one at any remove. Asking the compiler about every file of a project
 * would take longer than the search, so this goes by their text and errs towards yes.
 */
export function possibleImporters({ top, files, changed }: Checkout): Set<string> {
  const packages = new Packages();
  const placeOf = (specifier: string, folder: string): string | undefined => {
    if (specifier.startsWith(".")) return stemOf(resolve(folder, specifier));
    const installed = packages.locate(packageName(specifier), folder);
    return isBuiltin(specifier) || (installed && isInstalled(top, realpathSync(installed))) ? undefined : ANYWHERE;
  };
  const importers = new Map<string | undefined, string[]>();
  for (const path of files.filter(isSource)) {
    for (const [, specifier] of readFileSync(path, "utf8").replace(TYPE_IMPORT, "").matchAll(SPECIFIER)) {
      const place = placeOf(specifier, dirname(path));
      if (!importers.has(place)) importers.set(place, []);
      importers.get(place)?.push(path);
    }
  }

  const found = new Set([...changed.keys()].filter((path) => isSource(path) || path.endsWith(".json")));
  for (const path of found) {
    const places = [stemOf(path), ANYWHERE];
    // A folder is imported by its index, or by the "main" of its package.json.
    for (let folder = dirname(path); folder !== dirname(top) && folder !== dirname(folder); folder = dirname(folder))
      places.push(stemOf(folder));
    for (const place of places) {
      for (const importer of importers.get(place) ?? []) found.add(importer);
      importers.delete(place);
    }
  }
  return found;
}

function stemOf(path: string): string {
  return path.replace(/\.([cm]?[jt]sx?|json)$/, "");
}
