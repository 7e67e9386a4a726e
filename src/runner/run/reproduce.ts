import { join } from "node:path";
import type { Failure, Outcome } from "../../lib/engine/result.js";
import type { PropertyName } from "../events.js";
import { portablePath } from "../project/root.js";
import { escapePattern, hasUsableToken, quoteWord } from "../project/shell.js";
import type { RunOptions } from "./options.js";

/** The one command that reproduces a failure: its case if that can be named briefly, and otherwise its run. */
export function reproduceCommand(
  { file, name, seed, stoppedEarly }: PropertyName & Pick<Outcome, "seed" | "stoppedEarly">,
  failure: Failure,
  root: string,
  options: RunOptions,
): string {
  const { token, flaky, foundBy } = failure;
  const { runs, size, timeout, maxTime, maxDomain, maxBugs } = options.overrides;
  const path = portablePath(options.cwd, join(root, file));
  const words = ["npx", "proptest", path.startsWith("-") ? `./${path}` : path];
  const add = (flag: string, value: string | number | undefined): unknown =>
    value !== undefined && words.push(flag, String(value));

  if (hasUsableToken(failure)) add("--case", token);
  else {
    add("-t", `^${escapePattern(name)}$`);
    // No seed repeats a fuzz run, but its find has been saved, unless that cannot be told or does not recur.
    const isFuzzed = options.fuzz !== undefined && (foundBy === "fuzzing" || !foundBy);
    const fuzzesAgain = isFuzzed && (flaky || !token);
    if (foundBy !== "saved" && (!isFuzzed || fuzzesAgain)) add("--seed", seed);
    words.push(
      ...(fuzzesAgain ? ["--fuzz", `${Number(options.fuzz) / 1000}s`] : ["--replay"]),
      ...(options.prove ? ["--prove"] : []),
    );
    add("--runs", runs);
    add("--size", size);
    // A failing case must be reached however slow the machine is, so the limit stays only where it ended the run.
    if (stoppedEarly && maxTime) add("--max-time", `${maxTime}ms`);
    add("--max-domain", maxDomain);
    add("--max-bugs", maxBugs);
  }
  if (options.browser) words.push("--browser");
  add("--timeout", timeout);
  add("--pool", options.pool);
  add("--max-memory", options.maxMemory);
  return words.map(quoteWord).join(" ");
}
