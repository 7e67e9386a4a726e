import type { Alphabet } from "../choice/alphabet.js";
import {
  type Branches,
  type Domain,
  goingOn,
  type IntegerRange,
  LEAF_OR_NODE,
  type Lengths,
} from "../choice/domain.js";
import type { FloatRange } from "../choice/floats.js";
import { Random } from "../choice/random.js";
import { type Atom, type Drawable, MAX_CHOICES, type Proposal, Source } from "../choice/source.js";
import type { CaseBias } from "./case-bias.js";
import { Chars } from "./chars.js";
import { Floats } from "./floats.js";
import { Integers } from "./integers.js";
import { Repeats } from "./repeats.js";
import { Run } from "./run.js";
import { Script } from "./script.js";
import { Sizes } from "./sizes.js";
import { Swarm } from "./swarm.js";

export const DEFAULT_SIZE = 100;
const MAX_RETRIES = 100;
/** How many cases it takes to reach the full size. */
const RAMP_CASES = 50;
/** So many rejections in a row suggest that the style of the case is to blame. */
const RETRIES_PER_STYLE = 3;
/** A value of so few choices may be repeated even when the case has no room left. */
const SHORT_COPY = 32;

/**
 * Random choices, biased towards the values at which programs break. Each case has a style of its own for each type
 * of value; the parts in random/ decide it, and this class joins them.
 */
export class RandomSource extends Source {
  /** The number of the case being made. */
  index = 0;
  private size = 0;
  /** How many choices had been made when the latest collection ended. */
  private collectionEnd = -1;
  private readonly random: Random;
  private readonly run: Run;
  private readonly integers: Integers;
  private readonly floats: Floats;
  private readonly chars: Chars;
  private readonly swarm: Swarm;
  private readonly sizes: Sizes;
  private readonly repeats: Repeats;
  private readonly script: Script;

  /** `isSpread` makes the cases of a run avoid each other. Without it they are independent, as samples should be. */
  constructor(
    stream: string,
    private readonly fullSize: number,
    isSpread = false,
  ) {
    super();
    const random = new Random(stream, isSpread);
    this.random = random;
    this.run = new Run(random);
    this.integers = new Integers(random, this.run, fullSize);
    this.floats = new Floats(random, this.run);
    this.chars = new Chars(random, this.run);
    this.swarm = new Swarm(random);
    this.sizes = new Sizes(random);
    this.repeats = new Repeats(random);
    this.script = new Script(random);
  }

  /** Starts case `index`; `attempt` counts the tries at it that were discarded. */
  begin(index: number, attempt: number): void {
    this.reset();
    this.random.reset(index, attempt);
    this.index = index;
    this.turn = index + attempt;
    this.collectionEnd = -1;
    const age = index + attempt + 1;
    this.size = age < RAMP_CASES ? Math.ceil((this.fullSize * age) / RAMP_CASES) : this.fullSize;
    this.integers.bias.reset();
    this.integers.aimed.reset();
    this.floats.bias.reset();
    this.chars.bias.reset();
    this.run.stop();
    this.chars.interrupt();
    this.swarm.reset();
    this.sizes.reset(this.size);
    this.repeats.reset();
    this.script.isPlaying = false;
  }

  choose(domain: Domain): number {
    const scripted = this.script.isPlaying ? this.script.next(domain) : undefined;
    return this.record(scripted ?? domain.at(this.random.below(Math.min(domain.size, 2 ** 53))));
  }

  override integer(range: IntegerRange): number {
    const { integers, length } = this;
    if (this.run.covers(range) && this.runsOn(integers.bias)) return this.last();
    if (this.script.isPlaying || range.bias !== undefined || length === this.collectionEnd) {
      const aimed = this.aimedInteger(range);
      if (aimed !== undefined) return this.record(aimed);
    }
    return this.record(integers.draw(range, length));
  }

  override float(range: FloatRange): number {
    if (this.run.covers(range) && this.runsOn(this.floats.bias)) return this.last();
    if (this.script.isPlaying && this.follows(range)) return this.last();
    return this.record(this.floats.draw(range, this.size, this.length));
  }

  override char(alphabet: Alphabet): number {
    if (this.run.covers(alphabet) && this.runsOn(this.chars.bias)) return this.last();
    if (this.script.isPlaying && this.follows(alphabet)) return this.last();
    return this.record(this.chars.draw(alphabet, this.length));
  }

  override branch(branches: Branches): number {
    if (this.script.isPlaying && this.follows(branches)) return this.last();
    // The arguments of different commands should meet each other often, which the values of a run do not.
    this.run.stop();
    // A value that is looking for a way to end needs every branch.
    if (this.isPruning) this.swarm.reset();
    return this.record(this.swarm.draw(branches));
  }

  override descend(): boolean {
    if (this.depth === 0) this.run.open();
    const scripted = this.script.isPlaying ? this.script.next(LEAF_OR_NODE) : undefined;
    const descends = this.sizes.descend(this.depth, this.size, scripted);
    if (scripted === 1 && !descends) this.script.isPlaying = false;
    this.record(descends ? 1 : 0);
    return descends;
  }

  override planLength(lengths: Lengths): number {
    this.run.open();
    return this.plan(lengths, this.depth > 0);
  }

  override planText(lengths: Lengths, alphabet: Alphabet): number {
    this.run.open();
    const word = this.script.isPlaying ? -1 : this.chars.planWord(lengths, alphabet, this.size);
    return word >= 0 ? word : this.plan(lengths, false);
  }

  override planNodes(available: number | undefined): number {
    if (available === undefined) return this.sizes.nodes(this.size);
    this.sizes.room--;
    return available > 0 && this.random.chance(0.25) ? this.random.below(available + 1) : available;
  }

  override more(lengths: Lengths, count: number, planned: number): boolean {
    const { min, max } = lengths;
    let goesOn = count < min || (count < planned && count < max);
    if (min !== max) {
      if (this.script.isPlaying) goesOn = this.scriptGoesOn(goingOn(lengths, count), goesOn);
      this.record(goesOn ? 1 : 0);
    }
    if (!goesOn) this.endCollection(count);
    return goesOn;
  }

  override drawAtoms(element: Atom, lengths: Lengths, planned: number): number {
    const { domain } = element;
    const { kind } = domain;
    if (this.script.isPlaying || (kind === "integer" && (domain as IntegerRange).bias)) {
      return super.drawAtoms(element, lengths, planned);
    }
    // Unless the length is fixed, a 1 goes before each element and a 0 after the last.
    const stride = lengths.min === lengths.max ? 1 : 2;
    const first = this.length + stride - 1;
    const end = first + stride * planned;
    if (end > this.values.length) this.grow(end);
    const { values } = this;
    if (stride === 2) for (let at = first; at <= end; at += 2) values[at - 1] = at < end ? 1 : 0;
    const { bias } = kind === "char" ? this.chars : kind === "float" ? this.floats : this.integers;
    for (let at = first; at < end; ) {
      if (kind === "char") values[at] = this.chars.draw(domain as Alphabet, at);
      else if (kind === "float") values[at] = this.floats.draw(domain as FloatRange, this.size, at);
      else values[at] = this.integers.draw(domain as IntegerRange, at);
      at += stride;
      if (at < end && this.run.covers(domain)) at = this.run.pour(bias, values, at, end, stride);
    }
    this.length = end;
    this.endCollection(planned);
    return planned;
  }

  override draw<T>(gen: Drawable<T>): T {
    const { kind } = gen;
    // Single choices are repeated by their biases, or by the swarm.
    return this.repeats.rate === 0 || kind === "int" || kind === "char" || kind === "float" || kind === "bool"
      ? gen.generate(this)
      : this.drawOrRepeat(gen);
  }

  override steer(proposal: Proposal): void {
    const choices = this.script.isPlaying ? undefined : proposal(this.random);
    if (!choices) return;
    this.run.stop();
    this.script.propose(choices);
  }

  override retry(start: number, attempt: number): boolean {
    if (attempt >= MAX_RETRIES) return false;
    this.rewind(start);
    // A filter may want more than the first, small cases hold.
    if (this.size < this.fullSize) this.size++;
    const restyle = attempt % RETRIES_PER_STYLE === 0;
    this.integers.bias.rewind(start, restyle);
    this.integers.aimed.rewind(start, restyle);
    this.floats.bias.rewind(start, restyle);
    this.chars.bias.rewind(start, restyle);
    this.chars.interrupt();
    this.run.stop();
    this.repeats.rewind(start);
    this.script.isPlaying = false;
    if (restyle) {
      this.swarm.reset();
      this.sizes.reset(this.size / 2);
      this.repeats.restyle();
    }
    return true;
  }

  /** As for any source. V8 learns for each copy of a method which classes it serves, and is slow where they are many. */
  override record(value: number): number {
    if (this.length === this.values.length) this.grow(this.length + 1);
    this.values[this.length++] = value;
    return value;
  }

  private drawOrRepeat<T>(gen: Drawable<T>): T {
    const { repeats, script, length: start } = this;
    const slot = script.isPlaying || this.isPruning ? -1 : repeats.find(gen);
    const isCopy = slot >= 0 && repeats.ends[slot] - repeats.starts[slot] <= Math.max(SHORT_COPY, 4 * this.sizes.room);
    if (isCopy) {
      this.run.stop();
      script.copy(this.values, repeats.starts[slot], repeats.ends[slot], repeats.isExact);
    }
    const value = gen.generate(this);
    if (isCopy) script.isPlaying = false;
    if (this.length - start > 1) repeats.remember(gen, start, this.length);
    return value;
  }

  private aimedInteger(range: IntegerRange): number | undefined {
    const { random, script } = this;
    const scripted = script.isPlaying ? script.next(range) : undefined;
    if (scripted !== undefined || range.bias) return scripted ?? this.integers.aim(range, this.length);
    if (this.length !== this.collectionEnd || !random.chance(0.12)) return undefined;
    // An integer that comes straight after a collection is often an index or a count for it.
    const { lastLength } = this.sizes;
    const index = random.chance(0.7) ? lastLength + random.between(-1, 1) : random.below(lastLength + 1);
    return index >= range.min && index <= range.max ? index : undefined;
  }

  private scriptGoesOn(domain: Domain, otherwise: boolean): boolean {
    const scripted = this.script.next(domain);
    this.sizes.room--;
    return scripted === undefined ? otherwise : scripted === 1;
  }

  private endCollection(count: number): void {
    this.run.stop();
    this.collectionEnd = this.length;
    this.sizes.lastLength = count;
  }

  private plan(lengths: Lengths, isBranch: boolean): number {
    const isSettled = lengths.min === lengths.max || this.script.isPlaying;
    const length = isSettled ? lengths.min : this.sizes.length(lengths, this.size, isBranch);
    // One length that V8 holds as a double would make every later index into the record a double too.
    return Math.min(length, MAX_CHOICES + 1) | 0;
  }

  /** Records the next value of the run, if it has one. */
  private runsOn(bias: CaseBias): boolean {
    const at = this.length;
    if (at === this.values.length) this.grow(at + 1);
    this.length = this.run.pour(bias, this.values, at, at + 1, 1);
    return this.length > at;
  }

  /** Records the next choice of the script, if it has one for `domain`. */
  private follows(domain: Domain): boolean {
    const value = this.script.next(domain);
    if (value !== undefined) this.record(value);
    return value !== undefined;
  }

  private last(): number {
    return this.values[this.length - 1];
  }
}
