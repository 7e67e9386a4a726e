import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { adviseFlag } from "../lib/base/suggestions.js";
import { UsageError } from "../lib/base/usage.js";
import { inert } from "../lib/value/text.js";
import { exitCodeOf } from "../runner/events.js";
import { mergeReports } from "../runner/modes/shard/merge.js";
import { dropSpareHost, keepSpareHost, type SpareHost } from "../runner/pool/fork.js";
import { runFiles } from "../runner/run/run.js";
import { failures } from "./failures.js";
import { addReporterFlags, addRunFlags, type Flags, MAX_LINE, runOptionsOf } from "./flags.js";
import { init } from "./init.js";
import { openReporters, type ReporterFlags, wantsProfiles } from "./reporters/index.js";
import { watch } from "./watch.js";

/** Reads the arguments and does what they say. Returns the exit status. */
export async function runProgram(args: readonly string[], spare: SpareHost): Promise<number> {
  keepSpareHost(spare);
  // Nobody is reading any more, as with `| head`. The run goes on, for the sake of its status and saved failures.
  process.stdout.on("error", () => {});
  let status = 0;
  const program = new Command("proptest")
    .description("Runs the properties in *.prop.ts files, and shrinks and explains each failure.")
    .version(createRequire(import.meta.url)("../package.json").version)
    .argument("[paths...]", "files, folders or globs (default: the current folder)")
    .enablePositionalOptions()
    .configureOutput({ outputError: (text, write) => write(withAdvice(text)) })
    .exitOverride();
  addRunFlags(program).action(async (paths: string[], flags: Flags) => {
    status = await run(paths, flags);
  });
  program.command("init").description("write a config and an example, overwriting nothing").action(init);
  const merge = program.command("merge").description("judge the JSON reports of all shards as one run");
  addReporterFlags(merge.argument("<reports...>")).action((paths: string[], flags: ReporterFlags) => {
    const report = mergeReports(paths);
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
    console.error(thrown instanceof UsageError ? `error: ${inert(thrown.message)}` : thrown);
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
  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => interruption.abort());
  const options = { ...runOptionsOf(paths, flags, interruption.signal), profiled: wantsProfiles(flags) };
  if (!flags.watch) return exitCodeOf(await runFiles(options, openReporters(flags)));

  await watch(options, () => openReporters(flags));
  return 130;
}
