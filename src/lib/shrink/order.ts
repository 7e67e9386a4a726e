import { FROZEN, type Span, type Trace, type TracingSource } from "../choice/trace.js";
import { abs, readWide } from "./dials.js";
import { keyOf } from "./memory.js";
import { perTrace } from "./tree.js";

/** A lighter case is simpler; between equals, the first choice that differs decides. */
export function isSimpler(candidate: TracingSource, best: Trace): boolean {
  if (candidate.weight !== best.weight) return candidate.weight < best.weight;
  const values = candidate.recorded;
  const { leaves } = best;
  const isSameLength = values.length === leaves.length;
  for (let i = 0; i < values.length && i < leaves.length; i++) {
    const { value, domain, parent } = leaves[i];
    if (Object.is(values[i], value)) continue;
    if (parent.kind !== "bigint" || domain.kind !== "branch" || !isSameLength)
      return domain.compare(values[i], value) < 0;
    // A wide bigint records its sign first, but its size counts for more.
    const [a, b] = [values, best.values].map((all) =>
      readWide([...all.subarray(i, parent.end)].filter(Number.isInteger), true),
    );
    return abs(a) < abs(b) || (a === -b && a > 0n);
  }
  return values.length < leaves.length;
}

/** Negative when `a` should come before `b`, if the two can change places. */
export function compareSpans({ leaves }: Trace, a: Span, b: Span): number {
  for (let i = a.start, j = b.start; i < a.end && j < b.end; i++, j++) {
    const { domain, value } = leaves[i];
    if (!Object.is(value, leaves[j].value)) return domain.compare(value, leaves[j].value);
  }
  return a.end - a.start - (b.end - b.start);
}

const frozenValuesOf = perTrace((trace) => {
  const isOutermost = (span: Span): boolean => span.kind === FROZEN && !span.parent?.frozen;
  return trace.spans.filter(isOutermost).map((span) => keyOf(trace, [span]));
});

/** A value that must not shrink may go, with whatever holds it, but none may change, appear or overtake another. */
export function respectsFrozen(candidate: TracingSource, best: Trace): boolean {
  if (!candidate.hasFrozen) return true;
  const allowed = frozenValuesOf(best);
  let next = 0;
  return frozenValuesOf(candidate.trace()).every((value) => {
    next = allowed.indexOf(value, next) + 1;
    return next > 0;
  });
}
