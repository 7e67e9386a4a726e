import type { Context } from "../case/context.js";
import type { Peak } from "../case/targets.js";
import type { Range } from "../choice/range.js";
import { Climber } from "../guided/climber.js";
import { Player } from "../guided/player.js";
import { BLANK, type Tape } from "../guided/tape.js";
import type { Cases } from "./cases.js";
import type { Property } from "./property.js";

/** After so many discards in a row, a case is drawn at random, so that a climb along an assumption cannot give up. */
const MAX_DISCARDS = 3;
const NO_SCORE = Number.NEGATIVE_INFINITY;

/** Cases that climb from the best that random ones reached. The labels take turns, and each hears of every case. */
export class ClimbingCases implements Cases {
  readonly source: Player;
  readonly tracesDiscards = false;
  /** Each case depends on all before it, so one worker runs them all. */
  readonly canPause = false;
  private readonly climbers = new Map<string, Climber>();
  /** The peaks that have yet to be run again, which gives their tapes. */
  private readonly waiting: Peak[];
  private mover: Climber | undefined = undefined;
  private index: number;
  private discards = 0;

  constructor(
    private readonly property: Property,
    private readonly range: Range,
    peaks: readonly Peak[],
  ) {
    this.index = range.from[0];
    this.source = new Player(`${property.stream}\n${this.index}`, property.settings.size);
    this.waiting = [...peaks];
    this.begin();
  }

  advance(discarded: boolean, t: Context): boolean {
    const { climbers, source, property } = this;
    const scores = discarded ? undefined : t.scores;
    let tape: Tape | undefined;
    const recording = (): Tape => (tape ??= source.recording());
    for (const [label, climber] of climbers) {
      climber.report(scores?.get(label) ?? NO_SCORE, recording, climber === this.mover);
    }
    for (const [label, score] of scores ?? []) {
      if (climbers.has(label)) continue;
      const stream = `${property.stream}\n${this.index}\n${label}`;
      climbers.set(label, new Climber(stream, property.settings.size, recording(), score));
    }
    this.discards = discarded ? this.discards + 1 : 0;
    if (!discarded && ++this.index >= this.range.to[0]) return false;
    this.begin();
    return true;
  }

  rest(): Range[] {
    return [];
  }

  private begin(): void {
    const { climbers, source } = this;
    const peak = this.waiting.shift();
    const isClimbing = !peak && this.discards < MAX_DISCARDS;
    this.mover = isClimbing ? [...climbers.values()][this.index % climbers.size] : undefined;
    if (peak) source.follow(peak.choices);
    else source.play(this.mover?.next() ?? BLANK);
  }
}
