import { applyEdits } from "../choice/edit.js";
import type { Random } from "../choice/random.js";
import type { Recording } from "../choice/recording.js";
import type { Corpus } from "./corpus.js";
import { layoutOf, withValue } from "./layout.js";
import { boundsOf, wrap } from "./numbers.js";
import { editsFor, some, substitutions } from "./operands.js";
import type { Comparison, Site } from "./probes.js";
import { padded } from "./words.js";

/** A case that was run, and the comparisons that it made. */
export interface Trial {
  recording: Recording;
  log: readonly Comparison[];
}

/** Yields cases to run, and is told what each did. */
export type Experiment<T = void> = Generator<Recording | undefined, T, Trial>;

const PER_SITE = 6;
/** A site is tried half as often once so many cases have been aimed at it in vain. */
const MAX_FRUITLESS = 300;
const MAX_NUMBERS = 32;
const MAX_STEPS = 16;
const MAX_REPAIRS = 16;

/** Tries to make the comparisons of a case go the other way, one at a time. */
export class Solver {
  /** For each site, how many cases have gone into repairing it since that last worked. */
  private readonly wasted = new Map<Site, number>();

  constructor(
    private readonly random: Random,
    private readonly corpus: Corpus,
  ) {}

  *solve(recording: Recording): Experiment {
    const base = yield recording;
    for (const goal of this.shortlist(base.log)) {
      const record = this.corpus.recordOf(goal.site);
      if (!this.isWorthTrying(record.tries)) continue;
      let isTurned = false;
      record.tries++;
      for (const edits of editsFor(base.recording, base.log, goal, this.random)) {
        if (edits.length === 0) continue;
        record.tries++;
        let trial = yield* this.attempt(applyEdits(edits), base, goal);
        // The edit may have been to a length, for which the case is now too short.
        if (!counterpart(goal, trial) && record.isOpen)
          trial = yield* this.attempt(padded(trial.recording, this.random), base, goal);
        isTurned = turns(goal, trial);
        if (isTurned) break;
      }
      // A loop over a header goes both ways long before its last byte is right.
      const isWanted = record.isOpen || goal.site.relation === "===";
      if (isTurned || !isWanted || !Number.isFinite(goal.gap) || (yield* this.approach(base, goal))) continue;
      // No number bears on it, so it may rest on one that is past the end.
      const longer = yield* this.attempt(padded(base.recording, this.random), base, goal);
      const again = counterpart(goal, longer);
      if (again?.holds === goal.holds && again.gap !== goal.gap) yield* this.approach(longer, again);
    }
  }

  /**
   * Runs a mutant of `base`. If that breaks an equality which `base` met on its way, such as a checksum or a length,
   * mends it and runs the mutant again. The choice at `fixed` is left as it is.
   */
  *attempt(mutant: Recording | undefined, base: Trial, goal?: Comparison, fixed = -1): Experiment<Trial> {
    let trial = yield mutant;
    for (let round = 0; round < 3 && !(goal && counterpart(goal, trial)); round++) {
      const broken = lastBroken(base, trial);
      const wasted = (broken && this.wasted.get(broken.now.site)) ?? 0;
      if (!broken || !this.isWorthTrying(wasted)) break;
      let mended: Trial | undefined;
      let tries = 0;
      for (const repair of this.repairs(trial.recording, broken.was, broken.now, fixed)) {
        const next = yield repair;
        if (counterpart(broken.now, next)?.holds) mended = next;
        if (mended || ++tries === MAX_REPAIRS) break;
      }
      // To put back what was changed is no repair.
      if (mended?.recording.values.every((value, at) => value === base.recording.values[at])) mended = undefined;
      this.wasted.set(broken.now.site, mended ? wasted >> 1 : wasted + tries + 1);
      if (!mended) break;
      trial = mended;
    }
    return trial;
  }

  private *repairs(recording: Recording, was: Comparison, now: Comparison, fixed: number): Generator<Recording> {
    // The side that has not moved is the stored one, if either is.
    const [stored, computed] = now.left === was.left ? [now.left, now.right] : [now.right, now.left];
    let count = 0;
    for (const edits of substitutions(recording, stored, computed, this.random)) {
      if (edits.length > 0 && edits.every(([node]) => node.start !== fixed)) yield applyEdits(edits);
      if (++count === MAX_REPAIRS / 2) break;
    }
    const others = layoutOf(recording).numbers.filter(({ start }) => start !== fixed);
    if (others.length === 0 || !Number.isFinite(now.gap)) return;
    for (const { start, domain, value } of new Set([
      others[others.length - 1],
      ...Array.from({ length: 6 }, () => this.random.pick(others)),
    ])) {
      for (const sign of [-1, 1]) yield withValue(recording, start, wrap(domain, value + sign * now.gap));
    }
  }

  /**
   * For an operand that is computed from the input: moves each number in turn to where the gap should close. Says
   * whether any number bore on the gap.
   */
  private *approach(start: Trial, first: Comparison): Experiment<boolean> {
    const record = this.corpus.recordOf(first.site);
    const aim = aimOf(first);
    let [base, gap] = [start, first.gap];
    let isTurned = false;
    let hasMoved = false;
    const solver = this;
    /** The gap with another value at one place; NaN if that tells nothing. */
    function* measure(at: number, value: number): Experiment<number> {
      const mutant = withValue(base.recording, at, value);
      if (isTurned || mutant.values[at] === base.recording.values[at]) return Number.NaN;
      record.tries++;
      const trial = yield* solver.attempt(mutant, base, first, at);
      const measured = counterpart(first, trial)?.gap ?? Number.NaN;
      isTurned = turns(first, trial);
      const isBetter =
        Math.abs(measured - aim) < Math.abs(gap - aim) && trial.recording.marks.length === base.recording.marks.length;
      if (isBetter && trial.recording.choices[at]?.domain === base.recording.choices[at].domain)
        [base, gap] = [trial, measured];
      return measured;
    }

    for (const { start: at, domain } of some(layoutOf(start.recording).numbers, this.random, MAX_NUMBERS)) {
      if (isTurned) break;
      if (base.recording.choices[at]?.domain !== domain) continue;
      const { min, max } = boundsOf(domain);
      let [x0, y0] = [base.recording.values[at], gap];
      let [x1, y1] = [x0, y0];
      // A shift or a division hides small steps, and a condition on the low bits forbids them.
      for (let step = 1; step < 2 ** 48 && step <= 2 * (max - min) && !(Math.abs(y1 - y0) > 0); ) {
        const distance = Math.min(step, (max - min) / 2);
        x1 = domain.fit(x0 + distance <= max ? x0 + distance : x0 - distance);
        y1 = yield* measure(at, x1);
        if (Number.isNaN(y1) && step === 1) {
          x1 = domain.fit(x0 - distance);
          y1 = yield* measure(at, x1);
        }
        step *= Number.isNaN(y1) ? 16 : 256;
      }
      if (!(Math.abs(y1 - y0) > 0)) continue;
      hasMoved = true;
      if (typeof first.left === "number" && typeof first.right === "number" && domain.kind !== "float") {
        yield* measure(at, wrap(domain, x0 ^ first.left ^ first.right));
      }
      for (let steps = 0; steps < MAX_STEPS && Math.abs(y1 - y0) > 0; steps++) {
        const exact = x1 - ((y1 - aim) * (x1 - x0)) / (y1 - y0);
        const x = domain.kind === "float" ? exact : Math.round(exact);
        if (x !== wrap(domain, x)) yield* measure(at, wrap(domain, x));
        [x0, y0, x1] = [x1, y1, domain.fit(x)];
        y1 = x1 === x0 ? Number.NaN : yield* measure(at, x1);
        if (steps > 2 && Math.abs(y1 - aim) > Math.abs(y0 - aim)) break;
      }
    }
    return hasMoved || isTurned;
  }

  /** A few comparisons from each site; first from the sites that have gone only one way and had the fewest tries. */
  private shortlist(log: readonly Comparison[]): Comparison[] {
    const bySite = new Map<Site, Comparison[]>();
    for (const each of log) {
      if (each.holds && each.site.relation === "===") continue;
      const known = bySite.get(each.site) ?? [];
      if (!known.some(({ left, right }) => left === each.left && right === each.right)) known.push(each);
      bySite.set(each.site, known);
    }
    const rank = (site: Site): number => {
      const { isOpen, tries } = this.corpus.recordOf(site);
      return tries + (isOpen || site.relation === "search" ? 0 : MAX_FRUITLESS);
    };
    // The deepest go first among equals.
    const sites = [...bySite].reverse().sort(([a], [b]) => rank(a) - rank(b));
    return sites.flatMap(([site, all]) => {
      const nearest = all.reduce((a, b) => (Math.abs(b.gap) < Math.abs(a.gap) ? b : a));
      const isOrder = site.relation === "<" || site.relation === "<=";
      return isOrder
        ? [nearest]
        : [...new Set([all[all.length - 1], nearest, ...some(all, this.random, PER_SITE - 2)])];
    });
  }

  private isWorthTrying(tries: number): boolean {
    return this.random.chance(Math.max(0.02, MAX_FRUITLESS / (MAX_FRUITLESS + tries)));
  }
}

function counterpart({ site, nth }: Comparison, { log }: Trial): Comparison | undefined {
  return log.find((each) => each.site === site && each.nth === nth);
}

function turns(goal: Comparison, trial: Trial): boolean {
  return counterpart(goal, trial)?.holds === !goal.holds;
}

/** The gap at which a comparison just turns. */
function aimOf({ site, holds, left, right }: Comparison): number {
  if (site.relation === "===") return 0;
  const isFraction = typeof left === "number" && !(Number.isInteger(left) && Number.isInteger(right));
  const margin = isFraction ? 1e-9 * (Math.abs(Number(right)) || 1e-3) : 1;
  if (isFraction) return holds ? margin : -margin;
  return site.relation === "<" ? (holds ? 0 : -1) : holds ? 1 : 0;
}

/** The last equality that held in `base` and does not in `trial`, among the last few that `trial` tested. */
function lastBroken(base: Trial, trial: Trial): { was: Comparison; now: Comparison } | undefined {
  const { log } = trial;
  for (let i = log.length - 1; i >= Math.max(0, log.length - 8); i--) {
    const now = log[i];
    const was = now.site.relation === "===" && !now.holds ? counterpart(now, base) : undefined;
    if (was?.holds) return { was, now };
  }
  return undefined;
}
