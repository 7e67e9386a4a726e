import { type Task, wait } from "../base/task.js";
import { UsageError } from "../base/usage.js";
import type { Context } from "../case/context.js";
import { StyleTracker } from "../case/style-tracker.js";
import { Halt, Transcript } from "../case/transcript.js";
import { replaying } from "../choice/replay.js";
import type { Case } from "../choice/token.js";
import { isSamePrint } from "../value/compare.js";
import { exampleOf } from "./example.js";
import type { Property } from "./property.js";
import type { CaseReport } from "./result.js";

/** A case to run before any new one. */
export interface KnownCase {
  case: Case;
  /** What a saved failure's inputs were, and what to call it if they have changed. A token has neither. */
  saved?: { inputs: readonly string[]; label: string };
}

export function staleWarning({ saved }: KnownCase): string {
  return `${saved?.label} is stale: its generators no longer give the saved input.`;
}

/** Runs one case and tells all about it. */
export interface ReplayJob {
  kind: "replay";
  case: Case;
  /** The inputs that the case gave when it was saved. It is stale, and stopped, as soon as one differs. */
  expected?: readonly string[];
  /** This is the counterexample that will be reported. */
  final?: boolean;
  /** It is not the property's first, which alone goes to `onFinalFailure`. */
  isFurther?: boolean;
  /** Stop once the last choice is made, because what comes next is known to hang or crash. */
  inputsOnly?: boolean;
  /** What the case wrote to the console when it did hang or crash. */
  output?: string;
}

export function* replay(property: Property, job: ReplayJob): Task<{ report: CaseReport; t: Context }> {
  const { expected, inputsOnly } = job;
  const transcript = new Transcript();
  transcript.write(job.output ?? "");
  let checked = 0;
  let stale = false;
  const onInput = (t: Context): void => {
    for (const { inputs } = transcript; expected && checked < Math.min(inputs.length, expected.length); checked++) {
      // A function's table tells what the body did, which a fix may change; it says nothing about the generators.
      const prints = [inputs[checked], transcript.concealInput(inputs[checked])];
      stale ||= !prints.some((print) => isSamePrint(print, expected[checked])) && !transcript.unfinished.has(checked);
    }
    if (stale || (inputsOnly && t.source.length >= job.case.choices.length)) throw new Halt();
    property.listener?.onInput?.(t);
  };
  const source = replaying(job.case.choices, { observer: new StyleTracker(transcript) });
  const t = property.prepare(source, { example: job.case.example, transcript, onInput });
  const durationMs = yield* property.executeTimed(t);

  // A filter that now rejects the saved choices, or a generator that now throws on them, no longer yields the value.
  const lostInput = expected && transcript.inputs.length < expected.length;
  if (stale || (lostInput && (!t.args || t.discarded?.by === "filter"))) {
    return { t, report: { ...property.report(t), status: "stale", signature: undefined } };
  }
  property.throwIfMisused(t);
  const report: CaseReport = { ...property.report(t), durationMs };
  if (job.final || inputsOnly) report.example = exampleOf(property, t, report);
  if (t.faults && !inputsOnly) yield* wait(property.notify("onFailure", t));
  if (job.final && !job.isFurther) yield* wait(property.notify("onFinalFailure", t));
  return { t, report };
}

/**
 * A replay replaces a choice that no longer fits, so a token must not seem to pass when it was another input that did.
 * Throws if that is certain, and gives a warning if it may be so.
 */
export function checkToken(token: Case, { case: { choices }, inputs, entries }: CaseReport): string[] {
  const instead = `They gave ${inputs.join(", ")}. To keep a case while its generators change, put it in "examples".`;
  if (choices.some((choice, i) => i < token.choices.length && !Object.is(choice, token.choices[i])))
    throw new UsageError(`The generators no longer give this token's input. ${instead}`);
  // A body that has been mended goes on to draw where it used to fail.
  const draws = entries.some(({ kind }) => kind !== "argument" && kind !== "note");
  const differs = choices.length < token.choices.length || (choices.length > token.choices.length && !draws);
  return differs ? [`The generators have changed, and may no longer give this token's input. ${instead}`] : [];
}
