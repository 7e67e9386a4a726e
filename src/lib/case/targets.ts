import { UsageError } from "../base/usage.js";
import { show } from "../value/show.js";

/** The highest score that `t.target` was given under one label. */
export interface BestScore {
  /** Empty if `t.target` was given none. */
  label: string;
  score: number;
  /** The inputs of the first case that reached it, each a JavaScript expression. */
  inputs: string[];
}

export interface Peak extends BestScore {
  choices: readonly number[];
}

/** A label for each value would leave no cases to climb with. */
const MAX_LABELS = 100;

/** Notes a score among those of one case. */
export function addScore(scores: Map<string, number>, score: unknown, label: unknown): void {
  if (typeof score !== "number" || !Number.isFinite(score)) {
    throw new UsageError(`t.target: the score must be a finite number, not ${show(score)}.`);
  }
  if (typeof label !== "string") throw new UsageError(`t.target: the label must be a string, not ${show(label)}.`);
  scores.set(label, Math.max(score + 0, scores.get(label) ?? score + 0));
}

/** Raises `peaks` to the scores of one case. `describe` is called only if one of them is a record. */
export function raisePeaks(
  peaks: Peak[],
  scores: ReadonlyMap<string, number>,
  describe: () => Pick<Peak, "inputs" | "choices">,
): void {
  let described: ReturnType<typeof describe> | undefined;
  for (const [label, score] of scores) {
    const index = peaks.findIndex((peak) => peak.label === label);
    if (index >= 0 && peaks[index].score >= score) continue;
    if (index < 0 && peaks.length === MAX_LABELS) {
      throw new UsageError(`t.target was given more than ${MAX_LABELS} labels. A label names a score, not a value.`);
    }
    described ??= describe();
    peaks[index < 0 ? peaks.length : index] = { label, score, inputs: described.inputs, choices: described.choices };
  }
}

/** `earlier` wins a tie, so it does not matter how the cases were divided. */
export function mergePeaks(earlier: readonly Peak[], later: readonly Peak[]): Peak[] {
  const peaks = [...earlier];
  for (const peak of later) {
    const index = peaks.findIndex(({ label }) => label === peak.label);
    if (index < 0) peaks.push(peak);
    else if (peak.score > peaks[index].score) peaks[index] = peak;
  }
  return peaks;
}

/** The field of a report that tells of these peaks. */
export function targetsOf(peaks: readonly Peak[]): { targets?: BestScore[] } {
  return peaks.length > 0 ? { targets: peaks.map(({ label, score, inputs }) => ({ label, score, inputs })) } : {};
}
