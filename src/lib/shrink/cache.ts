import type { Domain } from "../choice/domain.js";
import { END, type Mark, type Recording } from "../choice/recording.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { fingerprint } from "../value/hash.js";

/** How a body ended. One that failed in another way than the one being shrunk has "passed". */
export type Ending = "failed" | "passed" | "discarded";

/** One run of a body, from the choice at which it parted from an earlier one. */
interface Run {
  readonly marks: readonly Mark[];
  /** What the choices among the marks came to. */
  readonly values: Float64Array;
  readonly ending: Ending;
  /** The runs that parted from this one, by where and with which value. */
  forks?: Map<string, Run>;
}

/** Some tens of megabytes. */
const MAX_MARKS = 2_000_000;

/**
 * The cases that have run. Arguments alone are known by their fingerprint. What a body will draw cannot
 * be seen without running it, so its marks are kept, and are played to a source in the body's stead.
 */
export class AttemptCache {
  private readonly endings = new Map<number, Ending>();
  private root: Run | undefined;
  private markCount = 0;

  get hasDraws(): boolean {
    return this.root !== undefined;
  }

  /** How the body ended on these arguments, if it has run on them and drew nothing. */
  recall({ values }: Recording): Ending | undefined {
    return this.endings.get(fingerprint(values));
  }

  /** How the body would end, if `source` leads it down a path that it has taken before. */
  predict(source: Source): Ending | undefined {
    let run = this.root;
    try {
      for (let at = 0, choice = 0; run && at < run.marks.length; at++) {
        const mark: Mark = run.marks[at];
        if (mark === END) source.close();
        else if (mark instanceof Traits) source.open(mark);
        else {
          const value = source.choose(mark as Domain);
          if (Object.is(value, run.values[choice++])) continue;
          [run, at, choice] = [run.forks?.get(forkName(at, value)), 0, 1];
        }
      }
    } catch {
      // The case grew too long, or a domain that runs the user's code threw.
      return "discarded";
    }
    return run?.ending;
  }

  remember({ marks, values: recorded }: Recording, ending: Ending, hasDrawn: boolean): void {
    if (!hasDrawn) return void this.endings.set(fingerprint(recorded), ending);

    const runFrom = (mark: number, choice: number): Run => {
      this.markCount += marks.length - mark;
      return { marks: marks.slice(mark), values: recorded.slice(choice), ending };
    };
    if (!this.root || this.markCount > MAX_MARKS) {
      this.markCount = 0;
      this.root = runFrom(0, 0);
      return;
    }
    let run = this.root;
    for (let i = 0, made = 0, at = 0, choice = 0; i < marks.length; i++, at++) {
      // The same choices led to other marks: the body is unsteady, or one of the two runs was cut short.
      if (at >= run.marks.length || sortOf(marks[i]) !== sortOf(run.marks[at])) return;
      if (sortOf(marks[i]) !== "choice") continue;
      const value = recorded[made++];
      if (Object.is(value, run.values[choice++])) continue;
      run.forks ??= new Map();
      const fork = run.forks.get(forkName(at, value));
      if (!fork) return void run.forks.set(forkName(at, value), runFrom(i, made - 1));
      [run, at, choice] = [fork, 0, 1];
    }
  }
}

function sortOf(mark: Mark): "open" | "close" | "choice" {
  return mark === END ? "close" : mark instanceof Traits ? "open" : "choice";
}

function forkName(at: number, value: number): string {
  return `${at} ${Object.is(value, -0) ? "-0" : value}`;
}
