import { now } from "../base/clock.js";
import type { Context } from "../case/context.js";
import { isFatal } from "../case/fault.js";
import { scalarOf } from "../case/statistics/distribution.js";
import { Measure } from "../case/statistics/measure.js";
import {
  ANY_RANK,
  MAX_INPUTS,
  MAX_MEASURED,
  MAX_SAMPLES,
  type Reading,
  type Specimen,
} from "../case/statistics/profile.js";
import { type InputKind, summarise, Transcript } from "../case/transcript.js";
import { Enumeration } from "../choice/enumerate.js";
import type { Source } from "../choice/source.js";
import { RandomProvider } from "../random/provider.js";
import { fingerprint, hash, mix } from "../value/hash.js";
import { exactKey } from "../value/key.js";
import { watchHidden } from "../value/secrets.js";
import { clip } from "../value/text.js";
import type { Property } from "./property.js";

/** Larger numbers, and NaN, count as this. */
const MAX_MAGNITUDE = 1e15;
const MAX_NAME = 40;
/** So many random cases are measured whatever their rank, lest a run that fails early have none. */
const FIRST_CASES = 20;
/** A whole run measures about this many times the random cases that it keeps. */
const MARGIN = 1.3;

/** Measures the cases of a search that have the lowest ranks, before the body can change their inputs. */
export class Profiler {
  private readonly specimens: Specimen[] = [];
  /** The cases to print when the search ends. */
  private readonly held = new Map<Specimen, { t: Context; choices: number[] }>();
  private measuredBelow: number;
  private readonly printedBelow: number;
  /** A random case of a higher rank would hardly be kept to the end of the run, so it is not worth measuring. */
  private readonly likelyBelow: number;
  private current: Measurement | undefined;
  private isHidden = watchHidden();

  constructor(
    private readonly property: Property,
    cutoffs: readonly [measured: number, printed: number],
  ) {
    [this.measuredBelow, this.printedBelow] = cutoffs;
    this.likelyBelow = (ANY_RANK * MAX_MEASURED * MARGIN) / property.settings.runs;
  }

  /** Takes a case whose arguments are ready. */
  begin({ source, args }: Context): void {
    const rank = mix(placeOf(source) + 0x9e3779b9) >>> 2;
    const isUnlikely =
      rank >= this.likelyBelow && source.provider instanceof RandomProvider && source.provider.index >= FIRST_CASES;
    this.current = args && rank < this.measuredBelow && !isUnlikely ? new Measurement(rank, this.isHidden) : undefined;
    if (!args || !this.current) return;
    for (let i = 0; i < args.length - 1; i++) this.current.add(`argument ${i + 1}`, args[i]);
    // The time was not the case's own.
    this.property.time = now();
  }

  readonly onDraw = (kind: InputKind, value: unknown, label?: string): void =>
    this.current?.addDraw(kind, value, label);

  end(t: Context): void {
    this.isHidden = watchHidden();
    if (!this.current || t.status === "discarded" || isFatal(t.faults?.[0])) return;
    const { specimens, held } = this;
    const measured = this.current.finish(t.source);
    const at = specimens.findLastIndex(({ rank }) => rank <= measured.rank) + 1;
    specimens.splice(at, 0, measured);
    if (specimens.length > MAX_MEASURED) specimens.pop();
    if (specimens.length === MAX_MEASURED) this.measuredBelow = specimens[MAX_MEASURED - 1].rank;
    if (at >= MAX_SAMPLES || measured.rank >= this.printedBelow) return;
    held.set(measured, { t, choices: t.source.choices() });
    held.delete(specimens[MAX_SAMPLES]);
  }

  finish(): Specimen[] {
    for (const [measured, { t, choices }] of this.held) {
      const transcript = new Transcript();
      // Its source has gone on to other cases.
      this.property.inputsOf(t, transcript, choices);
      measured.text = summarise(transcript.print());
    }
    return this.specimens;
  }
}

/** A number for the case, which is known before its body draws and is the same in any part of the run. */
function placeOf(source: Source): number {
  const { provider } = source;
  if (provider instanceof RandomProvider) return provider.index;
  if (!(provider instanceof Enumeration)) return fingerprint(source.since(0)) | 0;
  // A path may or may not have reached the zeros at its end, so they must count for nothing.
  return provider.path.reduce((place, rank, step) => (rank === 0 ? place : mix(mix(place + step + 1) + rank)), 0);
}

/** The inputs of one case, as they are drawn. */
class Measurement {
  private readonly inputs: (Omit<Reading, "fingerprint"> & { keys: number[]; isOpaque: boolean })[] = [];
  private hasSteps = false;
  private isOpaque = false;

  constructor(
    private readonly rank: number,
    private readonly isHidden: (value: unknown) => boolean,
  ) {}

  addDraw(kind: InputKind, value: unknown, label = "draws"): void {
    const isStep = kind === "step" || kind === "release";
    this.hasSteps ||= isStep;
    // What a step draws tells one sequence of steps from another, but does not make it longer.
    if (this.hasSteps) this.add("steps", value, Number(isStep));
    else this.add(clip(String(label), MAX_NAME), value);
  }

  add(name: string, value: unknown, size?: number): void {
    let input = this.inputs.find((each) => each.name === name);
    if (input) input.magnitude = input.scalar = undefined;
    else if (this.inputs.length < MAX_INPUTS) {
      const scalar = scalarOf(value, this.isHidden);
      input = { name, size: 0, magnitude: magnitudeOf(value), scalar, keys: [], isOpaque: false };
      this.inputs.push(input);
    } else {
      this.isOpaque = true;
      return;
    }
    const measure = new Measure(value);
    input.size += size ?? measure.size;
    input.isOpaque ||= measure.isOpaque;
    if (!input.isOpaque) input.keys.push(hash(`${typeof value} ${String(exactKey(value))}`));
  }

  finish(source: Source): Specimen {
    // Where values cannot be told apart, the choices that made them can.
    const ofChoices = fingerprint(source.since(0));
    const readings = this.inputs.map(({ keys, isOpaque, ...reading }): Reading => {
      return { ...reading, fingerprint: isOpaque ? ofChoices : fingerprint(keys) };
    });
    const parts = readings.flatMap((each) => [hash(each.name), each.fingerprint]);
    return { rank: this.rank, fingerprint: this.isOpaque ? ofChoices : fingerprint(parts), readings };
  }
}

function magnitudeOf(value: unknown): number | undefined {
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  const magnitude = Math.floor(Math.abs(Number(value)));
  return Number.isNaN(magnitude) ? MAX_MAGNITUDE : Math.min(magnitude, MAX_MAGNITUDE);
}
