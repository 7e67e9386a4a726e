import { UsageError } from "../../lib/base/usage.js";
import { plainError } from "../../lib/value/error.js";
import { portablePath } from "../project/root.js";
import type { Listed } from "../worker/protocol.js";
import type { RunContext } from "./context.js";
import type { RunOptions } from "./options.js";
import type { PropertyRun } from "./property.js";

// Which files and properties a run is about.

/** Narrows the files to those that have the cases asked for. */
export function withCases(paths: string[], packages: string[], { options, saved, root }: RunContext): string[] {
  const { cases } = options;
  if (cases === "normal" || cases === "saved") saved.check(packages);
  if (cases !== "saved") return paths;
  const kept = paths.filter((path) => saved.in(portablePath(root, path)).length > 0);
  if (kept.length === 0) throw nothingMatched(options);
  return kept;
}

function nothingMatched({ cases, grep, paths }: RunOptions): UsageError {
  if (typeof cases === "object")
    return new UsageError("No property fits this token. Was it renamed, or its file moved?");
  if (cases === "saved") {
    const where = grep || paths.length > 0 ? " for these properties" : "";
    return new UsageError(
      `There are no saved failures to replay${where}. To repeat a run, add its seed: --seed <n> --replay`,
    );
  }
  return new UsageError(grep ? `No property's name matches ${grep}.` : "The files declare no properties.");
}

/** A run must not pass by running nothing. A shard cannot know what the others replayed. */
export function checkRan(properties: readonly PropertyRun[], { options }: RunContext): void {
  if (properties.length === 0) throw nothingMatched(options);
  if (options.cases === "saved" && properties.every((each) => each.isReported && each.result().status === "skipped"))
    throw new UsageError("No saved failure could be replayed: each is stale, or its property is skipped.");
}

export function isSelected(listed: Listed, { options, saved, warn }: RunContext): boolean {
  const { cases, grep } = options;
  if (grep && !grep.test(listed.name)) return false;
  if (typeof cases === "object") return saved.isNamedBy(cases, listed);
  if (cases !== "saved") return true;
  if (saved.known(listed).length > 0) return true;
  if (saved.of(listed).length > 0) warn(notReplayed(listed, "no one case can fail it any more"));
  return false;
}

export function notReplayed({ file, name }: Listed, reason: string): string {
  return `The saved failures of "${name}" in ${file} did not run, because ${reason}.`;
}

/** Says which of a file's properties not to run, and complains of what is amiss in the file as a whole. */
export function skipRule(file: string, listed: readonly Listed[], context: RunContext): (listed: Listed) => boolean {
  const { options, saved, warn } = context;
  const { cases, forbidOnly } = options;
  if (cases === "list" || typeof cases === "object") return () => cases === "list";
  if (listed.length === 0)
    warn(`${file} declares no properties. A check() or fc.assert() counts only inside property().`);
  const names = listed.map(({ name }) => name);
  if (cases !== "repeat") saved.checkNames(file, names);
  const only = listed.find(({ modifier }) => modifier === "only");
  if (only && forbidOnly) {
    const error = plainError(".only is not allowed when CI is set, because it would skip the other properties.");
    context.complain(file, { ...error, frames: only.site ? [only.site] : [] }, only.name);
  }
  return ({ modifier }) => modifier === "skip" || (Boolean(only) && !forbidOnly && modifier !== "only");
}
