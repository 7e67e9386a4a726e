import { Candidates } from "../choice/candidates.js";
import { END, perRecording, type Recording, type Span } from "../choice/recording.js";
import { Traits } from "../choice/traits.js";
import { FAULT } from "../choice/turns.js";
import { keyOf } from "./nodes.js";
import { abs } from "./numeric.js";

/** A call that fails may cut a case short, but the case is simpler without the fault. */
const FAULT_WEIGHT = 100;

/**
 * How large a case is. A constant counts like a choice, or it would beat every branch listed before it. Taking one of
 * the user's candidates adds nothing, since that is meant to make the case simpler.
 */
export const weightOf = perRecording(({ marks, values }) => {
  let weight = values.length;
  for (let at = 0, choice = 0; at < marks.length; at++) {
    const mark = marks[at];
    if (mark instanceof Traits) weight += mark.extraWeight + Number(marks[at + 1] === END);
    else if (mark === FAULT) weight += FAULT_WEIGHT * values[choice++];
    else if (mark !== END) weight -= Number(values[choice++] !== 0 && mark instanceof Candidates);
  }
  return weight;
});

/** A lighter case is simpler; between equals, the first choice that differs decides. */
export function isSimpler(candidate: Recording, best: Recording): boolean {
  if (weightOf(candidate) !== weightOf(best)) return weightOf(candidate) < weightOf(best);
  const [values, others] = [candidate.values, best.values];
  for (let i = 0; i < values.length && i < others.length; i++) {
    if (Object.is(values[i], others[i])) continue;
    const { domain, parent } = best.choices[i];
    const { wide } = parent.traits;
    if (!wide || candidate.marks[parent.from] !== parent.traits) return domain.compare(values[i], others[i]) < 0;
    // A wide integer records its sign first, but its size counts for more.
    const [a, b] = [values, others].map((all) => wide.read([...all.subarray(parent.start, parent.end)]));
    return abs(a) < abs(b) || (a === -b && a > 0n);
  }
  return values.length < others.length;
}

type Stretch = Pick<Span, "start" | "end">;

/** Negative when `a` should come before `b`, if the two can change places. */
export function compareSpans({ choices }: Recording, a: Stretch, b: Stretch): number {
  for (let i = a.start, j = b.start; i < a.end && j < b.end; i++, j++) {
    const { domain, value } = choices[i];
    if (!Object.is(value, choices[j].value)) return domain.compare(value, choices[j].value);
  }
  return a.end - a.start - (b.end - b.start);
}

const frozenValuesOf = perRecording((recording) => {
  const isOutermost = (span: Span): boolean => span.isFrozen && !span.parent?.isFrozen;
  return recording.spans.filter(isOutermost).map((span) => keyOf([span]));
});

/** A value that must not shrink may go, with whatever holds it, but none may change, appear or overtake another. */
export function respectsFrozen(candidate: Recording, best: Recording): boolean {
  if (!candidate.marks.some((mark) => mark instanceof Traits && mark.isFrozen)) return true;
  const allowed = frozenValuesOf(best);
  let next = 0;
  return frozenValuesOf(candidate).every((value) => {
    next = allowed.indexOf(value, next) + 1;
    return next > 0;
  });
}
