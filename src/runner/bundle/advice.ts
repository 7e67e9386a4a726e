import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { Packages, packageName } from "./packages.js";

/** esbuild's words for an import that an alias, a loader or a plugin may be meant to serve. */
const UNKNOWN_IMPORT = /^(?:Could not resolve "([^./][^"]*)"|No loader is configured)/;

/** Adds to an error of esbuild's what to do about it, if it is about an import of this file. */
export function withImportAdvice(message: string, importer: string): string {
  const [isUnknown, specifier] = UNKNOWN_IMPORT.exec(message) ?? [];
  if (!isUnknown) return message;
  const folder = specifier && new Packages().locate(packageName(specifier), dirname(importer));
  const isInWorkspace = folder && !realpathSync(folder).includes("node_modules");
  const advice = isInWorkspace
    ? 'Its package.json leads to no file. Build that package, or name its source in "esbuild": { alias }'
    : 'If your bundler provides it, set "esbuild": { alias, loader, plugins }';
  return `${message}\n${advice} in proptest.config.ts.`;
}
