import { existsSync } from "node:fs";
import { globSync, isDynamicPattern } from "tinyglobby";
import { UsageError } from "../../../lib/base/usage.js";

/** The files that the arguments of `merge` stand for. Not every shell expands a glob, or spells accents as the disk does. */
export function findReports(args: readonly string[]): string[] {
  return args.flatMap((given) => {
    const spellings = [given, given.normalize("NFC"), given.normalize("NFD")];
    const path = spellings.find(existsSync);
    const globs = spellings.map((each) => each.replaceAll("\\", "/"));
    if (path || !isDynamicPattern(globs[0])) return path ?? given;
    const found = globSync(globs, { expandDirectories: false }).sort();
    if (found.length === 0) throw new UsageError(`No report matches ${given}.`);
    return found;
  });
}
