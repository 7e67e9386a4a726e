import type { CaseOptions, Context } from "../case/context.js";
import { Discard } from "../choice/discard.js";
import { describeSize, Enumeration, NotEnumerable } from "../choice/enumerate.js";
import { halve, type Range } from "../choice/range.js";
import { Source } from "../choice/source.js";
import type { Gen } from "../gen/gen.js";
import { RandomProvider } from "../random/provider.js";
import { providerOf } from "./literals.js";
import type { Property } from "./property.js";

/** The cases of a range, one at a time. `source` stands ready for the current one. */
export interface Cases {
  readonly source: Source;
  readonly beforeDraw?: CaseOptions["beforeDraw"];
  /** The entry of `examples` that the current case uses. */
  readonly example?: number;
  /** Whether to find out where a discard of the current case comes from. */
  readonly tracesDiscards: boolean;
  /** Whether the search may stop here and go on in another job. */
  readonly canPause: boolean;
  /** How many tries at the current case were discarded. */
  readonly attempt?: number;
  /** Whether a filter that rejects the current case only asks for another try, which is no discard. */
  readonly mayRetry?: boolean;
  /** Moves on; false at the end of the range. */
  advance(discarded: boolean, t: Context): boolean;
  rest(divide: boolean): Range[];
}

/** A discarded case is tried again under its own number, so that no case depends on the discards of another. */
export class RandomCases implements Cases {
  readonly source: Source;
  private readonly provider: RandomProvider;
  protected index: number;
  attempt = 0;
  /** An assumption may rule out the value that an exhaustive argument has in this case, so the tries are limited. */
  private readonly maxAttempts: number;

  constructor(
    property: Property,
    private readonly range: Range,
  ) {
    const { settings, isExhaustive } = property.info;
    this.provider = providerOf(property);
    this.source = new Source(this.provider);
    this.maxAttempts = isExhaustive ? Math.floor(settings.maxDiscardRatio) : Number.POSITIVE_INFINITY;
    this.index = range.from[0];
    this.provider.begin(this.source, this.index, 0);
  }

  get tracesDiscards(): boolean {
    const position = this.index + this.attempt;
    return position < 64 || position % 64 === 0;
  }

  get canPause(): boolean {
    return this.attempt === 0;
  }

  advance(discarded: boolean): boolean {
    const triesAgain = discarded && this.attempt + 1 < this.maxAttempts;
    this.attempt = triesAgain ? this.attempt + 1 : 0;
    if (!triesAgain && ++this.index >= this.range.to[0]) return false;
    this.provider.begin(this.source, this.index, this.attempt);
    return true;
  }

  rest(divide: boolean): Range[] {
    const range = { from: [this.index], to: this.range.to };
    return divide ? halve(range, []) : [range];
  }
}

export class ExampleCases extends RandomCases {
  get example(): number {
    return this.index;
  }

  override advance(): boolean {
    return super.advance(false);
  }
}

/** The first case takes the simplest choices, which can lead to more alternatives than the others have. */
const ESTIMATE_SLACK = 4;

/**
 * Enumerates, but cannot know what the body will draw. When the first case of a small proof turns out to draw too
 * much, it is finished at random, so that a plain run wastes no call of the body.
 */
export class EnumeratedCases implements Cases {
  readonly source: Source;
  readonly canPause = true;
  /** The most sequences that the range was seen to reach, counted from its start. */
  horizon = 0;
  private readonly enumeration: Enumeration;
  private visited = 0;
  private fallback: RandomProvider | undefined = undefined;
  /** How many sequences there would be, if all drew what the first has so far. */
  private estimate = 1;

  constructor(
    property: Property,
    range: Range,
    private readonly limit: number,
    /** How many sequences come before the range. */
    private readonly before: number,
    mayFallBack: boolean,
  ) {
    this.enumeration = new Enumeration(limit, range);
    this.source = this.enumeration.source;
    if (range.from.length > 0) return;
    const survey = surveyArguments(property.definition.gens, limit);
    if (typeof survey === "string") this.enumeration.obstacle = new NotEnumerable(survey);
    else this.estimate = survey;
    if (mayFallBack) this.fallback = new RandomProvider(property.stream, property.settings.size);
  }

  get obstacle(): NotEnumerable | undefined {
    return this.enumeration.obstacle;
  }

  /** Whether the first case was finished at random. */
  get isSampled(): boolean {
    return this.source.provider !== this.enumeration;
  }

  get tracesDiscards(): boolean {
    return this.visited < 256;
  }

  readonly beforeDraw = (size: number, label = "a draw"): void => {
    const { fallback, limit, enumeration } = this;
    if (this.isSampled) return;
    if (!fallback && size > limit) enumeration.refuse(`${label} has ${describeSize(size)}`);
    this.estimate *= Number.isNaN(size) ? 1 : size;
    if (!fallback || !(size > limit || this.estimate > ESTIMATE_SLACK * limit)) return;
    enumeration.obstacle = new NotEnumerable("its draws have too many values");
    this.source.provider = fallback.seek(0);
  };

  advance(): boolean {
    const { enumeration } = this;
    this.fallback = undefined;
    this.horizon = Math.max(this.horizon, ++this.visited + enumeration.pending);
    if (this.before + this.horizon > this.limit) {
      enumeration.obstacle ??= new NotEnumerable(`its inputs have more than ${describeSize(this.limit)}`);
    }
    return enumeration.advance();
  }

  rest(divide: boolean): Range[] {
    return this.enumeration.rest(divide);
  }
}

/** Why arguments of these sizes cannot be enumerated, if that can be told from the sizes. */
export function tooLarge(sizes: readonly number[], limit: number): string | undefined {
  const index = sizes.findIndex((size) => size > limit);
  if (index >= 0) return `argument ${index + 1} has ${describeSize(sizes[index])}`;
  const total = sizes.reduce((product, size) => Math.min(product * (size || 1), Number.MAX_VALUE), 1);
  return total > limit ? `its arguments have ${describeSize(total)} together` : undefined;
}

const MAX_SURVEY = 20_000;

/** At least how many argument lists there are, or why they are too many. Runs generators, but not the body. */
export function surveyArguments(gens: readonly Gen<unknown>[], limit: number): number | string {
  const sizes: number[] = [];
  for (const gen of gens) {
    const size = Number.isNaN(gen.size) ? countValues(gen, limit) : gen.size;
    if (typeof size === "string") return `in argument ${sizes.length + 1}, ${size}`;
    sizes.push(size);
  }
  return tooLarge(sizes, limit) ?? sizes.reduce((a, b) => a * b, 1);
}

function countValues(gen: Gen<unknown>, limit: number): number | string {
  const enumeration = new Enumeration(limit);
  let visited = 0;
  do {
    try {
      enumeration.source.draw(gen);
    } catch (thrown) {
      // A generator that throws is reported when its case is run.
      if (!(thrown instanceof Discard)) break;
    }
    if (++visited + enumeration.pending > limit) return `there are more than ${describeSize(limit)}`;
  } while (visited < MAX_SURVEY && enumeration.advance());
  return enumeration.obstacle?.reason ?? visited + enumeration.pending;
}
