import { realpathSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { groupBy } from "../../../lib/base/group.js";
import { isInstalled, Packages, packageName } from "../../bundle/packages.js";
import { readText } from "../../project/text.js";
import { findUp } from "../../project/tsconfig.js";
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
  const imports = files
    .filter(isSource)
    .flatMap((path) => specifiersIn(path).map((specifier) => ({ path, place: placeOf(specifier, dirname(path)) })));
  const importers = groupBy(imports, ({ place }) => place);

  const found = new Set([...changed.keys()].filter((path) => isSource(path) || path.endsWith(".json")));
  for (const path of found) {
    const places = [stemOf(path), ANYWHERE];
    // A folder is imported by its index, or by the "main" of its package.json.
    for (let folder = dirname(path); folder !== dirname(top) && folder !== dirname(folder); folder = dirname(folder))
      places.push(stemOf(folder));
    for (const place of places) {
      for (const importer of importers.get(place) ?? []) found.add(importer.path);
      importers.delete(place);
    }
  }
  return found;
}

/** The changed packages of the workspace that one of `paths` imports, and whose entry is build output that git ignores. */
export function builtPackages({ files, changed }: Checkout, paths: readonly string[]): string[] {
  const manifests = new Set([...changed.keys()].filter(isSource).flatMap((path) => findUp(path, "package.json") ?? []));
  return [...manifests].flatMap((manifest) => {
    const folder = dirname(manifest);
    const outside = paths.filter((path) => findUp(path, "package.json") !== manifest);
    if (outside.length === 0) return [];
    const { name, main, exports = main } = readManifest(manifest);
    const entries = stringsIn(exports).filter((entry) => isSource(entry) && !entry.includes("*"));
    const isBuilt = entries.length > 0 && !entries.some((entry) => files.includes(resolve(folder, entry)));
    return isBuilt && outside.some((path) => specifiersIn(path).some((each) => packageName(each) === name))
      ? String(name)
      : [];
  });
}

function readManifest(path: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(readText(path)));
  } catch {
    // The bundler reports it, if it matters.
    return {};
  }
}

function stringsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(stringsIn);
}

function specifiersIn(path: string): string[] {
  return Array.from(readText(path).replace(TYPE_IMPORT, "").matchAll(SPECIFIER), ([, specifier]) => specifier);
}

function stemOf(path: string): string {
  return path.replace(/\.([cm]?[jt]sx?|json)$/, "");
}
