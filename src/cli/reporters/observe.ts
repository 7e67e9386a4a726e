import { headline } from "../../lib/value/error.js";
import type { Reporter, ReporterOptions } from "./reporter.js";
import { safeJson } from "./shared.js";

const STATUSES = { passed: "passed", failed: "failed", discarded: "gave_up", stale: "gave_up" };

/** One JSON line for each case, in the observability format that the Tyche viewer reads. */
export function observe({ write }: Pick<ReporterOptions, "write">): Reporter {
  const runStart = Date.now() / 1000;
  let seed = 0;
  return (event) => {
    if (event.type === "start") seed = event.seed;
    if (event.type !== "detail") return;
    const { file, name, phase, how, durationMs, features, report } = event;
    const { status, inputs, entries, errors } = report;
    const named = entries.filter(({ kind }) => kind === "argument" || kind === "draw");
    const values = new Map<string, string>();
    for (const [i, text] of inputs.entries()) {
      const label = named[i]?.label;
      values.set(
        label === undefined || values.has(label) ? `${label ?? named[i]?.kind ?? "draw"} ${i + 1}` : label,
        text,
      );
    }
    const line = {
      type: "test_case",
      run_start: runStart,
      property: `${file} > ${name}`,
      status: STATUSES[status],
      status_reason: errors.map(headline).join("\n") || (status === "passed" ? "" : status),
      representation: inputs.join(", "),
      arguments: Object.fromEntries(values),
      how_generated: how,
      features: Object.fromEntries(features ?? []),
      coverage: null,
      timing: durationMs === undefined ? {} : { "execute:test": durationMs / 1000 },
      metadata: { file, name, seed, phase },
    };
    write(`${safeJson(line)}\n`);
  };
}
