import { existsSync, statSync } from "node:fs";
import { Command } from "commander";
import { globSync } from "tinyglobby";
import { exitCodeOf } from "../runner/events.js";
import { EXTENSIONS } from "../runner/project/root.js";
import { runFiles } from "../runner/run/run.js";
import { addRunFlags, type Flags, runOptionsOf } from "./flags.js";
import { openReporters } from "./reporters/index.js";
import { listenForSignals } from "./signals.js";

/** Whether the word "diff" in these arguments is a folder of property files, and no revision follows it. */
export function namesDiffFolder(args: readonly string[]): boolean {
  if (!args.includes("diff") || !statSync("diff", { throwIfNoEntry: false })?.isDirectory()) return false;
  if (globSync(`**/*.prop.{${EXTENSIONS}}`, { cwd: "diff" }).length === 0) return false;
  const quiet = new Command().exitOverride().configureOutput({ outputError() {} });
  try {
    const { operands, unknown } = addRunFlags(quiet).parseOptions([...args]);
    return unknown.length === 0 && operands.every((each) => existsSync(each));
  } catch {
    // The command that is meant says what is wrong.
    return false;
  }
}

export async function diff(revision: string | undefined, paths: string[], flags: Flags): Promise<number> {
  const options = { ...runOptionsOf(paths, flags), diff: { revision, allowIo: Boolean(flags.allowIo) } };
  return exitCodeOf(await runFiles({ ...options, ...listenForSignals() }, openReporters(flags)));
}
