import "../runner/worker/library.js";
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { adviseFlag } from "../lib/base/suggestions.js";
import { UsageError } from "../lib/base/usage.js";
import { inert } from "../lib/value/text.js";
import { exitCodeOf } from "../runner/events.js";
import { findReports } from "../runner/modes/shard/find.js";
import { mergeReports } from "../runner/modes/shard/merge.js";
import { dropSpareHost, keepSpareHost, type SpareHost } from "../runner/pool/fork.js";
import { plainMessageOf } from "../runner/run/ending.js";
import { runFiles } from "../runner/run/run.js";
import { diff, namesDiffFolder } from "./diff.js";
import { failures } from "./failures.js";
import { addDiffFlags, addReporterFlags, addRunFlags, type Flags, MAX_LINE, runOptionsOf } from "./flags.js";
import { init } from "./init.js";
import { writeToStdout } from "./output.js";
import { openReporters, type ReporterFlags, wantsProfiles } from "./reporters/index.js";
import { listenForSignals } from "./signals.js";
import { watch } from "./watch.js";

/** Reads the arguments and does what they say. Returns the exit status. */
export async function runProgram(args: readonly string[], spare: SpareHost, afterRun: () => void): Promise<number> {
  keepSpareHost(spare);
  // Nobody is reading any more, as with `| head`. The run goes on, for the sake of its status and saved failures.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  let status = 0;
  const program = new Command("proptest")
    .description("Runs the properties in *.prop.ts files, and shrinks and explains each failure.")
    .version(createRequire(import.meta.url)("../package.json").version)
    .argument("[paths...]", "files, folders or globs (default: the current folder)")
    .enablePositionalOptions()
    .configureOutput({ writeOut: writeToStdout, outputError: (text, write) => write(withAdvice(text)) })
    .hook("preAction", handDownFlags)
    .exitOverride();
  addRunFlags(program).action(async (paths: string[], flags: Flags) => {
    status = await run(paths, flags);
    if (status !== 2 && !flags.list) afterRun();
  });
  if (!namesDiffFolder(args)) {
    const command = program
      .command("diff")
      .description("show an input on which the working tree's exports differ from a git revision's")
      .argument("[revision]", "a branch, tag or commit (default: HEAD)")
      .argument("[paths...]", "the files, folders or globs whose exports to compare (default: the current folder)");
    addDiffFlags(command).action(async (revision: string | undefined, paths: string[], flags: Flags) => {
      status = await diff(revision, paths, flags);
    });
  }
  program.command("init").description("write a config and an example, overwriting nothing").action(init);
  const merge = program.command("merge").description("judge the JSON reports of all shards as one run");
  addReporterFlags(merge.argument("<reports...>", "files or globs")).action((paths: string[], flags: ReporterFlags) => {
    const report = mergeReports(findReports(paths));
    openReporters(flags)({ type: "end", report });
    status = exitCodeOf(report);
  });
  program
    .command("failures")
    .description("list the saved failures")
    .option("--clear", "delete them")
    .addOption(MAX_LINE)
    .action(failures);

  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? 0 : 2;
    const message = plainMessageOf(thrown);
    console.error(message ? `error: ${inert(message)}` : thrown);
    return 2;
  } finally {
    dropSpareHost();
  }
}

function withAdvice(error: string): string {
  const [said, flag] = /^error: unknown option '([^'=]*)[^']*'/.exec(error) ?? [];
  const advice = flag && adviseFlag(flag);
  return advice ? `${said}.${advice}\n` : error;
}

async function run(paths: string[], flags: Flags): Promise<number> {
  const options = { ...runOptionsOf(paths, flags), ...listenForSignals(), profiled: wantsProfiles(flags) };
  if (!flags.watch) return exitCodeOf(await runFiles(options, openReporters(flags)));

  await watch(options, () => openReporters(flags));
  return 130;
}

/** Gives a subcommand the flags that came before its name. One that it does not take is refused. */
function handDownFlags(program: Command, subcommand: Command): void {
  for (const option of subcommand === program ? [] : program.options) {
    const key = option.attributeName();
    if (program.getOptionValueSource(key) !== "cli") continue;
    if (!subcommand.options.some(({ long }) => long === option.long))
      throw new UsageError(`${option.long} does not go with "proptest ${subcommand.name()}".`);
    const [before, after] = [program, subcommand].map((command) => command.getOptionValue(key));
    if (subcommand.getOptionValueSource(key) !== "cli") subcommand.setOptionValue(key, before);
    else if (Array.isArray(before)) subcommand.setOptionValue(key, [...before, ...after]);
  }
}
