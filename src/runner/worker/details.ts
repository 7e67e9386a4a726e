import { now } from "../../lib/base/clock.js";
import type { Observation } from "../../lib/case/statistics/observe.js";
import type { CaseListener } from "../../lib/engine/execution.js";
import type { Detail } from "../events.js";

/** Makes a listener add each case and shrink step to `details`. */
export function recordDetails(listener: CaseListener, how: string, details: Detail[]): void {
  const { onEnd } = listener;
  let start = now();
  let measures: Pick<Detail, "durationMs" | "features"> = {};
  listener.onEnd = (t, time) => {
    onEnd?.(t, time);
    measures = { durationMs: time - start, features: featuresOf(t.observations ?? []) };
    start = time;
  };
  const recorder = (phase: Detail["phase"]) => (report: Detail["report"]) => {
    details.push({ phase, how, report, ...measures });
    start = now();
  };
  listener.onReport = recorder("case");
  listener.onShrink = recorder("shrink");
}

/** A label is a feature of its own; a table, and the collected values, are one feature each. */
function featuresOf(observations: readonly Observation[]): Detail["features"] {
  const features = new Map<string, string>();
  for (const { kind, name = "collected", label, occurred } of observations) {
    if (kind === "labels") features.set(label, occurred || features.get(label) === "yes" ? "yes" : "no");
    else if (occurred) features.set(name, features.has(name) ? `${features.get(name)}, ${label}` : label);
  }
  return [...features];
}
