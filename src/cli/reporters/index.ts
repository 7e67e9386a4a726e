import { suggest, UsageError } from "../../lib/base/usage.js";
import { PLAIN } from "../../lib/value/palette.js";
import { type OutputFile, openOutput, writeToStdout } from "../output.js";
import { paletteFor } from "../terminal.js";
import { github } from "./github.js";
import { html } from "./html.js";
import { json } from "./json.js";
import { junit } from "./junit.js";
import { observe } from "./observe.js";
import { pretty } from "./pretty.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { tap } from "./tap.js";

type Write = ReporterOptions["write"];

const REPORTERS: Record<string, (options: ReporterOptions) => Reporter> = { pretty, json, junit, tap, github, html };
/** A page is no use on a terminal. */
const HTML_FILE = "proptest-report.html";

export const REPORTER_NAMES: readonly string[] = Object.keys(REPORTERS);

export interface ReporterFlags {
  /** Each is `name` or `name=file`. */
  reporter?: string[];
  output?: string;
  observe?: string;
  maxLine: number;
  debug?: boolean;
  list?: boolean;
}

/** Only these two show what the inputs were like, so no other run pays for measuring them. */
export function wantsProfiles({ reporter = [] }: ReporterFlags): boolean {
  return reporter.some((text) => /^(html|json)(=|$)/.test(text));
}

/** One reporter that feeds all those asked for. If they all write to files, the terminal gets the pretty one. */
export function openReporters(flags: ReporterFlags): Reporter {
  const { reporter = ["pretty"], output, maxLine, debug, list } = flags;
  const wanted = reporter.map((text): { name: string; file?: string } => {
    const [, name, file] = /^([^=]*)(?:=(.+))?$/s.exec(text) ?? [text, text];
    if (Object.hasOwn(REPORTERS, name)) return { name, file };
    throw new UsageError(
      `Unknown reporter "${name}".${suggest(name, REPORTER_NAMES) || ` Choose from ${REPORTER_NAMES.join(", ")}.`}`,
    );
  });
  const page = output === undefined ? wanted.find(({ name, file }) => name === "html" && !file) : undefined;
  if (page) page.file = HTML_FILE;
  const withoutFile = wanted.filter(({ file }) => !file);
  if (withoutFile.length > 1)
    throw new UsageError("Only one reporter can do without a file. Write --reporter name=file.");
  if (output !== undefined && withoutFile.length === 0)
    throw new UsageError("--output is not needed: each reporter has a file.");
  if (output !== undefined) withoutFile[0].file = output;
  if (wanted.every(({ file }) => file !== undefined)) wanted.push({ name: "pretty" });

  const style = { maxLine, debug: Boolean(debug), listing: Boolean(list) };
  // A report that cannot be written stops neither the run nor the other reports.
  let firstError: unknown;
  const guarded = (write: Write): Write => {
    return (text) => {
      try {
        write(text);
      } catch (error) {
        firstError ??= error;
      }
    };
  };
  const files: OutputFile[] = [];
  const into = (path: string): Write => {
    const file = openOutput(path);
    files.push(file);
    return guarded(file.write);
  };
  const reporters = wanted.map(({ name, file }) => {
    if (file !== undefined) return REPORTERS[name]({ ...style, write: into(file), paint: PLAIN });
    const { stdout } = process;
    const terminal = stdout.isTTY && process.env.TERM !== "dumb" && !process.env.CI ? stdout : undefined;
    return REPORTERS[name]({ ...style, write: guarded(writeToStdout), terminal, paint: paletteFor(stdout.isTTY) });
  });
  if (flags.observe !== undefined) reporters.push(observe({ write: into(flags.observe) }));
  return (event) => {
    for (const each of reporters) each(event);
    if (event.type !== "end") return;
    for (const file of files) file.close();
    if (firstError) throw firstError;
    if (page) process.stderr.write(`\nThe HTML report is in ${HTML_FILE}\n`);
  };
}
