import { Suggestions } from "../choice/suggestions.js";
import { FROZEN, type Leaf, type Span, type Trace } from "../choice/trace.js";
import { fingerprint } from "./memory.js";
import { perTrace } from "./tree.js";

/**
 * How large a case is. A constant counts like a choice, or it would beat every branch listed before
 * it; following a user's suggestion adds nothing, since that is meant to make the case simpler.
 */
export function weigh({ leaves, spans }: Trace): number {
  let weight = leaves.length;
  for (let i = 1; i < spans.length; i++) if (spans[i].children.length === 0) weight++;
  for (const { domain, value } of leaves) if (value !== 0 && domain instanceof Suggestions) weight--;
  return weight;
}

export const weightOf = perTrace(weigh);

/** A lighter case is simpler; between equals, the first choice that differs decides. */
export function isSimpler(candidate: Trace, best: Trace): boolean {
  return (weigh(candidate) - weightOf(best) || compareLeaves(candidate.leaves, best.leaves)) < 0;
}

export function compareLeaves(a: readonly Leaf[], b: readonly Leaf[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const { domain, value } = a[i];
    if (!Object.is(value, b[i].value)) return domain.compare(value, b[i].value);
  }
  return a.length - b.length;
}

function frozenValues({ spans, leaves }: Trace): number[] {
  const isOutermost = (span: Span): boolean => span.kind === FROZEN && !span.parent?.frozen;
  return spans.filter(isOutermost).map((span) => fingerprint(leaves, span.start, span.end));
}

const frozenValuesOf = perTrace(frozenValues);

/** A value that must not shrink may go, with whatever holds it, but none may change, appear or overtake another. */
export function respectsFrozen(candidate: Trace, best: Trace): boolean {
  const allowed = frozenValuesOf(best);
  let next = 0;
  return frozenValues(candidate).every((value) => {
    next = allowed.indexOf(value, next) + 1;
    return next > 0;
  });
}
