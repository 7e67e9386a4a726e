import { FROZEN, type Span, type Trace } from "../choice/trace.js";
import type { TracingSource } from "../choice/tracing.js";
import { keyOf } from "./cache.js";
import { abs, readWide } from "./numeric.js";
import { perTrace } from "./tree.js";

/** A lighter case is simpler; between equals, the first choice that differs decides. */
export function isSimpler(candidate: TracingSource, best: Trace): boolean {
  if (candidate.weight !== best.weight) return candidate.weight < best.weight;
  const values = candidate.recorded;
  const others = best.values;
  for (let i = 0; i < values.length && i < others.length; i++) {
    if (Object.is(values[i], others[i])) continue;
    const domain = best.domainAt(i);
    const parent = domain.kind === "branch" && values.length === others.length ? best.leaves[i].parent : undefined;
    if (parent?.kind !== "bigint") return domain.compare(values[i], others[i]) < 0;
    // A wide bigint records its sign first, but its size counts for more.
    const [a, b] = [values, others].map((all) =>
      readWide([...all.subarray(i, parent.end)].filter(Number.isInteger), true),
    );
    return abs(a) < abs(b) || (a === -b && a > 0n);
  }
  return values.length < others.length;
}

type Stretch = Pick<Span, "start" | "end">;

/** Negative when `a` should come before `b`, if the two can change places. */
export function compareSpans({ leaves }: Trace, a: Stretch, b: Stretch): number {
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
