import { type Command, Option } from "commander";
import { UsageError } from "../lib/base/usage.js";
import { decodeToken } from "../lib/choice/token.js";
import { parseText, RULES, type Rule, settingsFromEnvironment, wholeNumber } from "../lib/engine/settings.js";
import { isCi } from "../runner/project/shell.js";
import { CONFIG_RULES } from "../runner/run/config.js";
import type { RunOptions } from "../runner/run/options.js";
import { debuggingOf, INSPECT_OPTIONS, type InspectFlags } from "./inspect.js";
import { REPORTER_NAMES, type ReporterFlags } from "./reporters/index.js";

export interface Flags
  extends ReporterFlags,
    InspectFlags,
    Pick<RunOptions, "grep" | "workers" | "pool" | "maxMemory" | "shard"> {
  seed?: number;
  runs?: number;
  size?: number;
  timeout?: number;
  maxTime?: number;
  maxDomain?: number;
  maxBugs?: number;
  shrink: boolean;
  bail?: boolean;
  browser?: boolean;
  watch?: boolean;
  typecheck?: boolean;
  replay?: boolean;
  case?: string;
  prove?: boolean;
  fuzz?: number;
  allowIo?: boolean;
}

function numeric(flags: string, description: string, rule: Rule): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parseText(`--${option.name()}`, text, rule));
}

function parsePattern(text: string): RegExp {
  try {
    return new RegExp(text);
  } catch (error) {
    throw new UsageError(`--grep: ${(error as Error).message}`);
  }
}

function parseShard(text: string): RunOptions["shard"] {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && Number.isSafeInteger(count)) return { index, count };
  throw new UsageError(`--shard must be <i>/<n> with i from 1 to n, such as 2/4, not "${text}".`);
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

function duration(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => {
    const [, amount, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|h)$/.exec(text) ?? [];
    const ms = Math.round(Number(amount) * UNITS[unit]);
    if (ms >= 1 && Number.isSafeInteger(ms)) return ms;
    throw new UsageError(`${option.long} must be a duration above 0, such as 500ms, 60s, 10m or 2h, not "${text}".`);
  });
}

export const MAX_LINE: Option = numeric("--max-line <n>", "cut lines at n columns", wholeNumber(1)).default(200);

export function addReporterFlags(command: Command): Command {
  const append = (text: string, earlier: string[] = []): string[] => [...earlier, text];
  return command
    .optionsGroup("Output:")
    .option("--reporter <name[=file]>", `${REPORTER_NAMES.join(", ")}; may be repeated`, append)
    .option("--output <file>", "write the report to a file")
    .addOption(MAX_LINE);
}

export function addRunFlags(command: Command): Command {
  command
    .optionsGroup("What to run:")
    .option("-t, --grep <pattern>", "only properties whose full name matches", parsePattern)
    .option("--list", "name the properties without running them")
    .option("--bail", "stop at the first failure")
    .addOption(new Option("--watch", "run again the files that each change reaches").conflicts("list"))
    .option("--replay", "run only the saved failures; with --seed, repeat that run exactly")
    .addOption(new Option("--case <token>", "run the one case that a report printed").conflicts("replay"))
    .option("--prove", "try every input of each property whose domain fits --max-domain")
    .option("--typecheck", "also check the types of the property files and what they import")
    .addOption(
      duration("--fuzz <duration>", "search with coverage guidance for so long in all, such as 60s").conflicts([
        "browser",
        "shard",
        "replay",
        "case",
        "watch",
        "debug",
        "observe",
      ]),
    )
    .optionsGroup("Settings:")
    .addOption(numeric("--seed <n>", "fix the random cases", RULES.seed))
    .addOption(numeric("--runs <n>", "cases for each property (default: 1000)", RULES.runs))
    .addOption(numeric("--size <n>", "how large values grow (default: 100)", RULES.size))
    .addOption(numeric("--timeout <ms>", "time allowed for one case; 0 for no limit (default: 10000)", RULES.timeout))
    .addOption(duration("--max-time <duration>", "stop sampling each property after so long, such as 30s"))
    .addOption(numeric("--max-bugs <n>", "the most distinct failures of a property (default: 3)", RULES.maxBugs))
    .option("--no-shrink", "report failures as they were found")
    .addOption(numeric("--max-domain <n>", "the most inputs in a proof (default: 10000000)", RULES.maxDomain))
    .optionsGroup("Where to run:")
    .option("--browser", "run in a headless Chromium, Chrome or Edge");
  addPoolFlags(command).option("--shard <i/n>", "run one machine's share; needs --seed", parseShard);
  for (const option of INSPECT_OPTIONS) command.addOption(option);
  return addReporterFlags(command)
    .option("--debug", "show settings, every case and every shrink step")
    .option("--observe <file>", "write every case as a line of JSON, for the Tyche viewer");
}

export function addDiffFlags(command: Command): Command {
  command
    .optionsGroup("What to compare:")
    .option("-t, --grep <pattern>", "only exports whose name matches", parsePattern)
    .option("--case <token>", "run the one case that a report printed")
    .option("--allow-io", "let the code write files, start processes and use the network")
    .optionsGroup("Settings:")
    .addOption(duration("--max-time <duration>", "how long to search, in all (default: 6s)"))
    .addOption(numeric("--seed <n>", "fix the random cases", RULES.seed))
    .addOption(
      numeric("--runs <n>", "random cases for each export, before the guided ones (default: 1000)", RULES.runs),
    )
    .addOption(numeric("--size <n>", "how large values grow (default: 30)", RULES.size))
    .addOption(numeric("--timeout <ms>", "after how long a version counts as hanging (default: 1000)", RULES.timeout))
    .option("--no-shrink", "report differences as they were found")
    .addOption(numeric("--max-domain <n>", "the most inputs in a proof (default: 10000)", RULES.maxDomain));
  return addReporterFlags(addPoolFlags(command.optionsGroup("Where to run:")));
}

function addPoolFlags(command: Command): Command {
  return command
    .addOption(numeric("--workers <n>", "how many workers (default: up to one for each core)", CONFIG_RULES.workers))
    .addOption(new Option("--pool <kind>", "what a worker is").choices(["threads", "processes"]))
    .addOption(numeric("--max-memory <MB>", "the most heap for each worker", CONFIG_RULES.maxMemory));
}

export function runOptionsOf(paths: string[], flags: Flags): Omit<RunOptions, "signal"> {
  const { seed, runs, size, timeout, maxTime, maxDomain, maxBugs, grep, pool, maxMemory } = flags;
  const shrink = flags.shrink ? undefined : false;
  const given = Object.entries({ seed, runs, size, timeout, maxTime, maxDomain, maxBugs, shrink });
  const debugging = debuggingOf(flags);
  const overrides = {
    ...settingsFromEnvironment(),
    ...Object.fromEntries(given.filter(([, value]) => value !== undefined)),
    // A pause at a breakpoint is no hang.
    ...(debugging && { timeout: 0 }),
  };
  return {
    cwd: process.cwd(),
    paths,
    overrides,
    grep,
    cases: casesOf(flags, overrides.seed !== undefined),
    prove: Boolean(flags.prove),
    fuzz: flags.fuzz,
    shard: flags.shard,
    bail: Boolean(flags.bail),
    browser: Boolean(flags.browser),
    typecheck: Boolean(flags.typecheck),
    forbidOnly: isCi(),
    debugging,
    detailed: Boolean(flags.debug) || flags.observe !== undefined,
    // One worker keeps each property's lines together, and changes no result.
    workers: flags.debug ? 1 : flags.workers,
    pool,
    maxMemory,
  };
}

function casesOf(flags: Flags, hasSeed: boolean): RunOptions["cases"] {
  if (flags.list) return "list";
  if (flags.case !== undefined) return decodeToken(flags.case.trim());
  if (!flags.replay) return "normal";
  return hasSeed ? "repeat" : "saved";
}
