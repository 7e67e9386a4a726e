import { readFileSync } from "node:fs";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { atEnd } from "./shared.js";

/** The build makes report.html out of page/. It gets the report as data, and draws it when it is opened. */
export function html(options: ReporterOptions): Reporter {
  return atEnd(options, (report) => {
    const page = readFileSync(new URL("report.html", import.meta.url), "utf8");
    // What only a merge needs is large, and is not shown.
    const properties = report.properties.map(({ part: _, ...result }) => result);
    const shard = report.shard && { ...report.shard, properties: [] };
    // Without a "<", no text can end the script element or open a comment in it.
    const data = JSON.stringify({ ...report, properties, shard }).replaceAll("<", "\\u003c");
    return page.replace("{{report}}", () => data);
  });
}
