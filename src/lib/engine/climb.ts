import type { Context } from "../case/context.js";
import type { Peak } from "../case/targets.js";
import type { Range } from "../choice/range.js";
import type { Recording } from "../choice/recording.js";
import type { Source } from "../choice/source.js";
import { Climber } from "../guided/climber.js";
import { Player } from "../guided/player.js";
import type { Cases } from "./cases.js";
import type { Property } from "./property.js";

/** After so many discards in a row, a case is drawn at random, so that a climb along an assumption cannot give up. */
const MAX_DISCARDS = 3;
const NO_SCORE = Number.NEGATIVE_INFINITY;

/** Cases that climb from the best that random ones reached. The labels take turns, and each learns from every case. */
export class ClimbingCases implements Cases {
  readonly source: Source;
  private readonly player: Player;
  readonly tracesDiscards = false;
  /** Each case depends on all before it, so one worker runs them all. */
  readonly canPause = false;
  private readonly climbers = new Map<string, Climber>();
  /** The peaks that have yet to be run again, which gives their recordings. */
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
    this.player = new Player(`${property.stream}\n${this.index}`, property.settings.size);
    this.source = this.player.source;
    this.waiting = [...peaks];
    this.begin();
  }

  advance(discarded: boolean, t: Context): boolean {
    const { climbers, source, property } = this;
    const scores = discarded ? undefined : t.scores;
    let kept: Recording | undefined;
    const recording = (): Recording => (kept ??= source.recording());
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
    const { climbers, player } = this;
    const peak = this.waiting.shift();
    const isClimbing = !peak && this.discards < MAX_DISCARDS;
    this.mover = isClimbing ? [...climbers.values()][this.index % climbers.size] : undefined;
    if (peak) player.follow(peak.choices);
    else player.play(this.mover?.next());
  }
}
