import type { Range } from "../choice/range.js";
import type { Source } from "../choice/source.js";
import { Grower } from "../guided/grower.js";
import { Player } from "../guided/player.js";
import type { Cases } from "./cases.js";
import { choicesOf } from "./health.js";
import type { Property } from "./property.js";
import type { Health } from "./result.js";

/** The size of the parts that are drawn afresh. A precondition seldom accepts larger ones. */
const PART_SIZE = 3;
/** After so many discards in a row, random cases take over if they are accepted more often than mutants. */
const MAX_DISCARDS = 20;
/** A filter may reject so many mutants in a row, as it may so many random values, before that counts as a discard. */
const MAX_RETRIES = 100;

/** Cases that are built on accepted ones, for a precondition that few random cases meet. */
export class GrowingCases implements Cases {
  readonly source: Source;
  readonly tracesDiscards = false;
  /** Each case depends on all before it, so one worker runs them all. */
  readonly canPause = false;
  private readonly player: Player;
  private readonly grower: Grower;
  /** The accepted cases that have yet to be run again, which gives their recordings. */
  private readonly waiting: string[];
  private readonly randomRate: number;
  private isGrown = false;
  private index: number;
  private discards = 0;

  constructor(
    { stream, settings }: Property,
    private readonly range: Range,
    { samples, cases, discards }: Health,
  ) {
    this.index = range.from[0];
    this.player = new Player(`${stream}\n${this.index}`, settings.size, PART_SIZE);
    this.grower = new Grower(`${stream}\n${this.index}`, settings.size);
    this.source = this.player.source;
    this.waiting = [...samples];
    this.randomRate = cases / (cases + discards);
    this.begin();
  }

  get mayRetry(): boolean {
    return this.isGrown && (this.discards + 1) % MAX_RETRIES !== 0;
  }

  advance(discarded: boolean): boolean {
    this.grower.report(this.source.recording(), !discarded, this.isGrown);
    this.discards = discarded ? this.discards + 1 : 0;
    if (!discarded && ++this.index >= this.range.to[0]) return false;
    this.begin();
    return true;
  }

  rest(): Range[] {
    return [];
  }

  private begin(): void {
    const { player, grower } = this;
    const sample = this.waiting.shift();
    this.isGrown = sample === undefined && (this.discards < MAX_DISCARDS || grower.rate > this.randomRate);
    if (sample !== undefined) player.follow(choicesOf(sample));
    else player.play(this.isGrown ? grower.next() : undefined);
  }
}
