import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import { describeSize, Enumeration, NotEnumerable } from "../choice/enumerate.js";
import { ReplayProvider } from "../choice/replay.js";
import type { Source } from "../choice/source.js";
import { EXHAUSTIVE, Gen } from "../gen/gen.js";
import { RandomProvider } from "../random/provider.js";

interface Limits {
  runs: number;
  maxDomain: number;
}

interface Plan {
  gens: Gen<unknown>[];
  runs: number;
}

/**
 * Makes the `exhaustive()` arguments count through their values with the number of the case, like
 * the digits of an odometer, and rounds `runs` up to a whole number of turns.
 */
export function planExhaustive(gens: readonly Gen<unknown>[], limits: Limits): Plan {
  try {
    return plan(gens, limits);
  } catch (thrown) {
    // Put off until the property runs, so that it stops no other property of the file.
    const fail = (): never => {
      throw thrown;
    };
    return { gens: gens.map(() => new Gen(EXHAUSTIVE, 1, fail)), runs: limits.runs };
  }
}

function plan(gens: readonly Gen<unknown>[], { runs, maxDomain }: Limits): Plan {
  let period = 1;
  const planned = gens.map((gen, i): Gen<unknown> => {
    const inner = gen.exhausts;
    if (!inner) return gen;
    const refuse = (reason: string): never => {
      throw new UsageError(`Argument ${i + 1} cannot be exhaustive: ${reason}.`);
    };
    const cycle = new ValueCycle(inner, maxDomain, refuse);
    const stride = period;
    period *= cycle.size;
    if (period > maxDomain) refuse(`with the ones before it, it has ${describeSize(period)}, more than maxDomain`);
    return new Gen(EXHAUSTIVE, inner.size, (source) => {
      // The value shrinks, replays and enumerates like any other.
      const { provider } = source;
      if (!(provider instanceof RandomProvider)) return source.draw(inner);
      return drawExactly(source, inner, cycle.choicesAt(Math.floor(provider.index / stride) % cycle.size));
    });
  });
  return { gens: planned, runs: Math.ceil(runs / period) * period };
}

/** Steering would not do: the random provider may overrule it, to keep a recursive value within its budget. */
function drawExactly(source: Source, gen: Gen<unknown>, choices: readonly number[]): unknown {
  const { provider } = source;
  source.provider = new ReplayProvider(choices, source.length);
  try {
    return source.draw(gen);
  } finally {
    source.provider = provider;
  }
}

/** The choices behind each value of a finite generator. It walks to them, so that its memory stays flat. */
class ValueCycle {
  readonly size: number;
  private enumeration!: Enumeration;
  private position!: number;

  constructor(
    private readonly gen: Gen<unknown>,
    private readonly limit: number,
    refuse: (reason: string) => never,
  ) {
    const tooMany = `it has more than ${describeSize(limit)} (maxDomain)`;
    if (gen.size > limit) refuse(`it has ${describeSize(gen.size)}, more than maxDomain`);
    const enumeration = new Enumeration(limit);
    let size = 0;
    let visited = 0;
    do {
      if (this.yields(enumeration)) size++;
      if (++visited + enumeration.pending > limit) refuse(tooMany);
    } while (enumeration.advance());
    if (enumeration.obstacle) refuse(enumeration.obstacle.reason);
    if (size === 0) refuse("its filters leave it no value");
    this.size = size;
    this.position = size;
  }

  choicesAt(position: number): number[] {
    if (position < this.position) {
      this.enumeration = new Enumeration(this.limit);
      this.position = this.yields(this.enumeration) ? 0 : -1;
    }
    while (this.position < position && this.enumeration.advance()) if (this.yields(this.enumeration)) this.position++;
    return this.enumeration.source.choices();
  }

  /** A generator that throws counts as a value, so that a case reports it. */
  private yields({ source }: Enumeration): boolean {
    try {
      source.draw(this.gen);
      return true;
    } catch (thrown) {
      if (thrown instanceof UsageError) throw thrown;
      return !(thrown instanceof Discard || thrown instanceof NotEnumerable);
    }
  }
}
