import { Branches, type Domain, IntegerRange, LEAF_OR_NODE, type Lengths } from "../choice/domain.js";
import { FloatRange, floatAt, ordinalOf } from "../choice/floats.js";
import type { Progress, Provider } from "../choice/provider.js";
import type { Random } from "../choice/random.js";
import type { Script } from "./script.js";
import { branchAt } from "./swarm.js";

/** How far beyond its least length a list may go where it has no bound. */
const UNBOUNDED_SLACK = 10;

/** Makes part of a random case with the same chance for every value. Trees keep to the budget of `biased`, so they end. */
export class UniformProvider implements Provider {
  constructor(
    private readonly biased: Provider,
    private readonly random: Random,
    private readonly script: Script,
  ) {}

  choose(domain: Domain, progress: Progress): number {
    if (domain === LEAF_OR_NODE) return this.biased.choose(domain, progress);
    const { random } = this;
    this.passOver(domain);
    if (domain instanceof Branches) return branchAt(random.fraction(), domain);
    if (domain instanceof IntegerRange) return random.between(domain.min, domain.max);
    return domain instanceof FloatRange ? this.float(domain) : domain.at(random.below(domain.size));
  }

  more(domain: Domain, count: number, planned: number): number {
    this.passOver(domain);
    return domain.fit(count < planned ? 1 : 0);
  }

  planLength({ min, max }: Lengths): number {
    return this.random.between(min, max === Number.POSITIVE_INFINITY ? min + UNBOUNDED_SLACK : max);
  }

  planNodes(available: number | undefined, recurs: boolean): number {
    return this.biased.planNodes?.(available, recurs) ?? Number.POSITIVE_INFINITY;
  }

  retry(start: number, attempt: number): boolean {
    return this.biased.retry?.(start, attempt) ?? false;
  }

  /** Keeps the copy of an enclosing value in step, without taking its choice. */
  private passOver(domain: Domain): void {
    if (this.script.isPlaying) this.script.next(domain);
  }

  private float({ min, max, nan, bits }: FloatRange): number {
    const first = ordinalOf(min, bits);
    const count = ordinalOf(max, bits) - first + 1n;
    const wide = (BigInt(this.random.below(2 ** 48)) << 48n) + BigInt(this.random.below(2 ** 48));
    const rank = wide % (nan ? count + 1n : count);
    return rank === count ? Number.NaN : floatAt(first + rank, bits);
  }
}
