import { MutationProvider } from "../choice/mutation.js";
import { type Provider, SIMPLEST } from "../choice/provider.js";
import type { Recording } from "../choice/recording.js";
import { ReplayProvider } from "../choice/replay.js";
import { Source } from "../choice/source.js";
import { RandomProvider } from "../random/provider.js";

/** The size of most parts that are drawn afresh. A small change is likelier to keep what made a case worth having. */
const SMALL = 8;
/** Random cases below this number are still growing to their size. */
const FIRST_FULL_CASE = 1000;
const LIMITS = { length: Number.POSITIVE_INFINITY, depth: 200 };

/** Starts the cases of a guided search, on a source that keeps their structure. */
export class Player {
  readonly source = new Source(SIMPLEST, { keepsStructure: true });
  private readonly small: RandomProvider;
  private readonly full: RandomProvider;
  private count = 0;

  constructor(stream: string, size: number, small = SMALL) {
    [this.small, this.full] = [Math.min(size, small), size].map((each) => new RandomProvider(`${stream}\nparts`, each));
  }

  /** Plays a mutant, and fills its gaps at random. Without one, the whole case is random. */
  play(mutant?: Recording): Source {
    const random = (mutant && this.count % 5 !== 0 ? this.small : this.full).seek(FIRST_FULL_CASE + this.count++);
    return this.start(mutant ? new MutationProvider(mutant, random, LIMITS) : random);
  }

  /** Replays bare choices, to learn their structure. */
  follow(choices: readonly number[]): Source {
    return this.start(new ReplayProvider(choices));
  }

  private start(provider: Provider): Source {
    this.source.provider = provider;
    this.source.reset();
    return this.source;
  }
}
