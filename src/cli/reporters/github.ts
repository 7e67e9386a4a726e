import { join } from "node:path";
import { inert } from "../../lib/value/text.js";
import { hasFailed, type RunReport } from "../../runner/events.js";
import { findProject, portablePath } from "../../runner/project/root.js";
import { storyOf, storyOfError, troublesOf } from "./plain.js";
import { pretty } from "./pretty.js";
import type { Outlet, Reporter } from "./reporter.js";

/** The pretty report, followed by workflow commands that put each failure on its line in a pull request. */
export function github(outlet: Outlet): Reporter {
  const log = pretty(outlet);
  return (event) => {
    log(event);
    if (event.type === "end") outlet.write(annotations(event.report).join(""));
  };
}

function annotations(report: RunReport): string[] {
  const { root } = findProject(process.cwd());
  const fromWorkspace = (file: string): string =>
    file && portablePath(process.env.GITHUB_WORKSPACE ?? root, join(root, file));
  return [
    ...report.properties.flatMap((result) => {
      const place = { file: fromWorkspace(result.file), line: result.line, title: result.name };
      const warnings = result.warnings.map((warning) => command("warning", place, warning));
      return hasFailed(result) ? [command("error", place, storyOf(result)), ...warnings] : warnings;
    }),
    ...troublesOf(report).map((trouble) => {
      const { file, line } = trouble.error.excerpt?.site ?? { file: trouble.file };
      return command(
        "error",
        { file: fromWorkspace(file), line, title: "proptest could not run" },
        storyOfError(trouble),
      );
    }),
    ...report.warnings.map((warning) => command("warning", { title: "proptest" }, warning)),
  ];
}

function command(level: string, place: Record<string, string | number | undefined>, message: string): string {
  const encode = (text: string, special: RegExp): string => inert(text).replace(special, encodeURIComponent);
  const pairs = Object.entries(place).flatMap(([key, value]) =>
    value ? `${key}=${encode(String(value), /[%\n:,]/g)}` : [],
  );
  return `::${level} ${pairs.join(",")}::${encode(message, /[%\n]/g)}\n`;
}
