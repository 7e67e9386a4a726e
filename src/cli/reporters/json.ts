import { atEnd, safeJson } from "./plain.js";
import type { Outlet, Reporter } from "./reporter.js";

export function json(outlet: Outlet): Reporter {
  return atEnd(outlet, (report) => `${safeJson(report, 2)}\n`);
}
