import { render } from "../value/layout.js";
import { layOut } from "../value/show.js";
import { clip } from "../value/text.js";
import type { Context } from "./context.js";

/** The global through which a traced bundle reaches `tracer`. runner/bundle/probes/tracing.ts writes the calls. */
export const TRACER = "__proptestTracer";

const MAX_VALUE = 200;
const MAX_PARTS = 5000;

/** The `nth` time that a case evaluated a condition, which is an expression that is returned or asserted. */
export interface Evaluation {
  site: number;
  nth: number;
}

/** The last evaluation of a condition. */
export interface Conclusion extends Evaluation {
  isFalse: boolean;
  /** The first and last line of its assertion, if it has one. */
  lines?: readonly [number, number];
}

/** What one case did, up to its first fault. */
export class Trace {
  /** The statements that ran, in the order in which they first did. */
  readonly statements = new Set<number>();
  /** By site, the latest last. */
  readonly conclusions = new Map<number, Conclusion>();
  /** How many evaluations of each condition have begun. */
  readonly begun = new Map<number, number>();
  /** Those of the `watched` evaluation, printed before later code could change them. A function has no `value`. */
  readonly parts: { site: number; value?: string }[] = [];

  constructor(
    readonly t: Context,
    readonly watched?: Evaluation,
  ) {}

  /** Whether `parts` lacks none. */
  get isWhole(): boolean {
    return this.parts.length < MAX_PARTS;
  }
}

/** Each method that takes a value returns it, so the traced code evaluates all that it did, once and in order. */
class Tracer {
  trace: Trace | undefined = undefined;

  private get active(): Trace | undefined {
    return this.trace?.t.faults ? undefined : this.trace;
  }

  statement(site: number): void {
    this.active?.statements.add(site);
  }

  begin(site: number): void {
    const begun = this.active?.begun;
    begun?.set(site, (begun.get(site) ?? 0) + 1);
  }

  /** `_depth` is that of its function. `returnsOf` reads it from the function's text. */
  returned<T>(site: number, _depth: number, value: T): T {
    this.conclude(site, value === false);
    return value;
  }

  asserted<T>(site: number, lines: [number, number], value: T): T {
    this.conclude(site, !value, lines);
    return value;
  }

  part<T>(condition: number, site: number, value: T): T {
    const trace = this.active;
    if (trace?.watched?.site !== condition || trace.begun.get(condition) !== trace.watched.nth) return value;
    // Printing may run the user's code.
    this.trace = undefined;
    const isData = typeof value !== "function" && value !== trace.t;
    if (trace.isWhole) trace.parts.push({ site, value: isData ? printPart(value) : undefined });
    this.trace = trace;
    return value;
  }

  private conclude(site: number, isFalse: boolean, lines?: [number, number]): void {
    const trace = this.active;
    if (!trace) return;
    const nth = (trace.conclusions.get(site)?.nth ?? 0) + 1;
    trace.conclusions.delete(site);
    trace.conclusions.set(site, { site, nth, isFalse, lines });
  }
}

/** Nothing if the value has private state: its getters cannot be run in the middle of a case, and a blank would mislead. */
function printPart(value: unknown): string | undefined {
  let isWhole = true;
  const stateOf = (): undefined => {
    isWhole = false;
  };
  const layout = layOut(value, { stateOf });
  return isWhole ? clip(render(layout, Number.POSITIVE_INFINITY), MAX_VALUE) : undefined;
}

export const tracer = new Tracer();

/** Makes ready for a traced bundle to be loaded. */
export function installTracer(): void {
  if (!(TRACER in globalThis)) Object.defineProperty(globalThis, TRACER, { value: tracer });
}

/** The sites of all that is returned within a traced function, and of what the function returns itself. */
export function returnsOf(traced: (...args: never[]) => unknown): { within: number[]; own: number[] } {
  const calls = [...String(traced).matchAll(new RegExp(`${TRACER}\\.returned\\((\\d+), (\\d+)`, "g"))];
  const least = Math.min(...calls.map(([, , depth]) => Number(depth)));
  const sitesOf = (some: typeof calls): number[] => some.map(([, site]) => Number(site));
  return { within: sitesOf(calls), own: sitesOf(calls.filter(([, , depth]) => Number(depth) === least)) };
}
