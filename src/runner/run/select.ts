import { UsageError } from "../../lib/base/usage.js";
import { propertyId } from "../../lib/choice/token.js";
import { plainError } from "../../lib/value/error.js";
import { portablePath } from "../project/root.js";
import type { Listed } from "../worker/protocol.js";
import type { RunContext } from "./context.js";
import type { RunOptions } from "./options.js";

// Which files and properties a run is about.

/** Narrows the files to those that have the cases asked for. */
export function withCases(paths: string[], { options, store, root, warn }: RunContext): string[] {
  const { cases } = options;
  if (cases === "normal" || cases === "saved") {
    for (const { path, reason } of store.damaged) warn(`${path} is damaged, and was left alone. ${reason}`);
  }
  if (cases !== "saved") return paths;
  const kept = paths.filter((path) => store.in(portablePath(root, path)).length > 0);
  if (kept.length === 0) throw nothingMatched(options);
  return kept;
}

export function nothingMatched({ cases, grep }: RunOptions): UsageError {
  if (typeof cases === "object")
    return new UsageError("No property fits this token. Was it renamed, or its file moved?");
  if (cases === "saved") {
    return new UsageError("There are no saved failures to replay. To repeat a run, add its seed: --seed <n> --replay");
  }
  return new UsageError(grep ? `No property's name matches ${grep}.` : "The files declare no properties.");
}

export function isSelected(listed: Listed, { options, store }: RunContext): boolean {
  const { cases, grep } = options;
  if (grep && !grep.test(listed.name)) return false;
  if (typeof cases === "object") return cases.property === propertyId(listed.file, listed.name);
  return cases !== "saved" || store.of(listed).length > 0;
}

/** Says which of a file's properties not to run, and complains of what is amiss in the file as a whole. */
export function skipRule(file: string, listed: readonly Listed[], context: RunContext): (listed: Listed) => boolean {
  const { options, store, warn } = context;
  const { cases, forbidOnly } = options;
  if (cases === "list" || typeof cases === "object") return () => cases === "list";
  if (listed.length === 0) warn(`${file} declares no properties.`);
  for (const saved of cases === "repeat" ? [] : store.in(file)) {
    if (listed.some((each) => store.of(each).includes(saved))) continue;
    warn(`${saved.path} is stale: ${file} no longer has a property named "${saved.name}".`);
  }
  const only = listed.find(({ modifier }) => modifier === "only");
  if (only && forbidOnly) {
    const error = plainError(".only is not allowed when CI is set, because it would skip the other properties.");
    context.complain(file, { ...error, frames: only.site ? [only.site] : [] }, only.name);
  }
  return ({ modifier }) => modifier === "skip" || (Boolean(only) && !forbidOnly && modifier !== "only");
}
