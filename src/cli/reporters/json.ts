import type { Reporter, ReporterOptions } from "./reporter.js";
import { atEnd, safeJson } from "./shared.js";

export function json(options: ReporterOptions): Reporter {
  return atEnd(options, (report) => `${safeJson(report, 2)}\n`);
}
