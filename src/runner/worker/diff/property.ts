import { now } from "../../../lib/base/clock.js";
import { UsageError } from "../../../lib/base/usage.js";
import type { Context } from "../../../lib/case/context.js";
import { Discard } from "../../../lib/choice/discard.js";
import { Traits } from "../../../lib/choice/traits.js";
import { property } from "../../../lib/engine/declare.js";
import { Gen } from "../../../lib/gen/gen.js";
import { int } from "../../../lib/gen/integers.js";
import { headline, reportError } from "../../../lib/value/error.js";
import { inspect } from "../../../lib/value/inspect.js";
import { printers } from "../../../lib/value/show.js";
import { Behaviour, statementsOf } from "./behaviour.js";
import {
  type Comparison,
  type Line,
  noteOf,
  ONE_SIDED,
  type Side,
  TIMEOUTS_IN_CASE,
  type Version,
} from "./comparison.js";
import { type Call, Inputs } from "./inputs.js";
import { enterSandbox, marks, noteMilestone, refuseAttemptedIo } from "./sandbox.js";
import { type Budget, type Conditions, Trial } from "./trial.js";

const ENDLESS = Number.POSITIVE_INFINITY;
/** Many inputs, such as a length of a billion, are too much for both versions. Those must cost little. */
const QUICK: Budget = { steps: 40_000, ms: ENDLESS, waitMs: 2 };
const LONGER: Budget = { steps: 10_000_000, ms: 200, waitMs: 200 };
const UNLIMITED: Budget = { steps: ENDLESS, ms: ENDLESS, waitMs: ENDLESS };
/** The share of the time that may go into longer tries that come to nothing. */
const MAX_WASTE = 0.15;
/** How many cases are run twice to see that each version agrees with itself, and how often a difference is. */
const REPEATS = { firstCases: 10, ofDifference: 2, ofReport: 10 };

const [EARLIEST, LATEST] = [Date.UTC(2025, 0), Date.UTC(2035, 0)];
const FIXED: Conditions = { time: () => EARLIEST, seed: () => 0 };
const TIMES = int(EARLIEST, LATEST);
const SEEDS = int(0, 2 ** 32);
const CASE = new Traits();

interface Drawn {
  call: Call;
  choices: number[];
}

/** Loads both versions of an export, and declares the property that they behave alike. */
export async function declareComparison(
  comparison: Comparison,
  timeout: number,
  load: () => Promise<object>,
): Promise<void> {
  enterSandbox(comparison);
  const loading = async <T>(action: () => Promise<T>): Promise<T> => {
    try {
      return await new Trial(UNLIMITED, FIXED).runLoading(action);
    } finally {
      refuseAttemptedIo(" while it loads");
    }
  };
  const entry = (await loading(load)) as Record<Side, () => Promise<Version>>;
  const before = await loading(entry.before).catch((thrown) => {
    if (thrown instanceof UsageError) throw thrown;
    throw new UsageError(`Its old version throws while it loads: ${headline(reportError(thrown)).split("\n")[0]}`);
  });
  const compared = new ComparedExport(comparison, timeout, { before, after: await loading(entry.after) });
  property(comparison.name, compared.cases, (drawn, t) => compared.check(drawn, t as Context));
}

class ComparedExport {
  readonly cases: Gen<Drawn>;
  private readonly inputs: Record<Side, Inputs>;
  private readonly startedAt = now();
  private wastedMs = 0;
  private checked = 0;

  constructor(
    private readonly comparison: Comparison,
    private readonly timeout: number,
    private readonly versions: Record<Side, Version>,
  ) {
    const inputsOf = (side: Side): Inputs =>
      new Inputs(
        comparison,
        comparison.links.map(({ [side]: [version, index] }) => versions[version].links[index]),
      );
    this.inputs = { before: inputsOf("before"), after: inputsOf("after") };
    const { calls } = this.inputs.after;
    this.cases = new Gen(CASE, comparison.isPartial ? ENDLESS : calls.size, (source) => {
      const start = source.length;
      // Making an instance runs the code under test.
      const trial = new Trial(QUICK, FIXED);
      let call: Call | undefined;
      try {
        call = trial.runSync(() => source.draw(calls));
      } catch (thrown) {
        if (!trial.overrun) throw thrown;
      } finally {
        refuseAttemptedIo();
      }
      if (!call || trial.overrun) throw new Discard("limit", "a constructor that did not finish");
      const drawn = { call, choices: Array.from(source.since(start)) };
      printers.set(drawn, () => statementsOf(comparison.callee, call).join("; "));
      return drawn;
    });
  }

  async check({ call, choices }: Drawn, t: Context): Promise<void> {
    const { comparison, versions, inputs } = this;
    let time: number | undefined;
    let seed: number | undefined;
    const conditions: Conditions = {
      time: () => (time ??= t.draw(TIMES, "Date.now()")),
      seed: () => (seed ??= t.draw(SEEDS, "the seed of the random numbers")),
    };
    const ms = (t.options.timeout ?? this.timeout) / TIMEOUTS_IN_CASE || ENDLESS;
    const whole = { ...UNLIMITED, ms };
    const run = async (side: Side, budget: Budget): Promise<Behaviour> => {
      const behaviour = new Behaviour(comparison, budget, conditions);
      await behaviour.record(versions[side].subject, inputs[side], choices);
      refuseAttemptedIo();
      if (t.interruption) throw t.interruption;
      return behaviour;
    };

    const { shows } = comparison;
    if (shows) {
      const lines = shows === "inputs" ? printInputs(comparison.callee, call) : (await run(shows, whole)).describe();
      for (const line of lines) t.note(noteOf(line));
      return;
    }

    marks.clear();
    const pair = await this.runBoth(run, whole, t.transcript !== undefined);
    if (!pair) return noteMilestone("unfinished");
    const [before, after] = pair;
    if (before.trial.overrun || after.trial.overrun)
      return t.fail({ kind: "timeout", message: "One version does not finish.", by: ONE_SIDED });
    t.assume(before.hasBegun && after.hasBegun);

    const isSame = before.equals(after);
    const ofDifference = t.transcript ? REPEATS.ofReport : REPEATS.ofDifference;
    for (let left = isSame ? Number(this.checked++ < REPEATS.firstCases) : ofDifference; left > 0; left--) {
      expectSame("old", before, await run("before", LONGER));
      expectSame("new", after, await run("after", LONGER));
    }
    noteMilestone("compared");
    if (before.hasReturned || after.hasReturned) noteMilestone("returned");
    if (marks.size > 0) noteMilestone("marked");
    if (after.hasOpaqueResult) noteMilestone("opaque");
    // The guided search keeps the cases that run the most changed code.
    t.target(marks.size);
    if (!isSame) t.fail({ kind: "returned", message: "The two versions differ." });
  }

  /** Nothing if neither version finishes. If one does, the other gets the `whole` budget. */
  private async runBoth(
    run: (side: Side, budget: Budget) => Promise<Behaviour>,
    whole: Budget,
    isReplay: boolean,
  ): Promise<[Behaviour, Behaviour] | undefined> {
    let [before, after] = [await run("before", QUICK), await run("after", QUICK)];
    const start = now();
    if (!before.isComplete && !after.isComplete) {
      if (!isReplay && this.wastedMs > MAX_WASTE * (start - this.startedAt)) return undefined;
      const longer = { ...LONGER, ms: Math.min(LONGER.ms, whole.ms / 4) };
      [before, after] = [await run("before", longer), await run("after", longer)];
      this.wastedMs += now() - start;
      if (!before.isComplete && !after.isComplete) return undefined;
    }
    if (before.trial.overrun) before = await run("before", whole);
    if (after.trial.overrun) after = await run("after", whole);
    if (!before.hasOverflowed && !after.hasOverflowed) return [before, after];
    // Of two recursions, one always meets the end of the stack a little before the other.
    const other = await withLittleStack(() => run(before.hasOverflowed ? "after" : "before", LONGER));
    return other.hasOverflowed ? undefined : [before, after];
  }
}

/** Calls `action` with most of the stack used up. */
function withLittleStack<T>(action: () => T): T {
  let most = 0;
  const descend = (depth: number, end: number): T => {
    most = Math.max(most, depth);
    return depth < end ? descend(depth + 1, end) : action();
  };
  try {
    descend(0, ENDLESS);
  } catch {}
  return descend(0, most * 0.8);
}

function expectSame(version: string, first: Behaviour, second: Behaviour): void {
  if (!first.isComplete || !second.isComplete || first.equals(second)) return;
  throw new UsageError(
    `Its ${version} version disagrees with itself: the same input gave two results, so it is not deterministic or keeps state between calls.`,
  );
}

/** The arguments of a single call, or else each call of the sequence. */
function printInputs(name: string, first: Call): Line[] {
  const isSingle = first.next.length === 0 && first.operation.kind === "call" && !first.operation.member;
  const texts = isSingle ? first.args.map((arg) => inspect(arg)) : statementsOf(name, first);
  return texts.map((text) => ({ kind: "input", text }));
}
