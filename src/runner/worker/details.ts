import { now } from "../../lib/clock.js";
import type { Watcher } from "../../lib/engine/subject.js";
import type { Observation } from "../../lib/statistics/observe.js";
import type { Detail } from "../protocol.js";

/** Makes a watcher add each case and shrink step to `details`. */
export function recordDetails(watcher: Watcher, how: string, details: Detail[]): void {
  const { onEnd } = watcher;
  let start = now();
  let measures: Pick<Detail, "durationMs" | "features"> = {};
  watcher.onEnd = (t, time) => {
    onEnd?.(t, time);
    measures = { durationMs: time - start, features: featuresOf(t.observations ?? []) };
    start = time;
  };
  const recorder = (phase: Detail["phase"]) => (report: Detail["report"]) => {
    details.push({ phase, how, report, ...measures });
    start = now();
  };
  watcher.onReport = recorder("case");
  watcher.onShrink = recorder("shrink");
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
