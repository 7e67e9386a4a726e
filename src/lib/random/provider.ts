import type { Alphabet } from "../choice/alphabet.js";
import {
  type Branches,
  type Domain,
  type IntegerRange,
  LEAF_OR_NODE,
  type Lengths,
  MAY_GO_ON,
  MUST_GO_ON,
} from "../choice/domain.js";
import type { FloatRange } from "../choice/floats.js";
import type { Progress, Proposal, Provider } from "../choice/provider.js";
import { Random } from "../choice/random.js";
import { MAX_CHOICES, type Source } from "../choice/source.js";
import type { Traits } from "../choice/traits.js";
import type { CaseBias } from "./case-bias.js";
import { Chars } from "./chars.js";
import { Floats } from "./floats.js";
import { Integers } from "./integers.js";
import { LongCollections, type LongLengths, MOST_CHOICES } from "./long.js";
import { Repeats } from "./repeats.js";
import { Script } from "./script.js";
import { Sizes } from "./sizes.js";
import { Swarm } from "./swarm.js";
import { UniformProvider } from "./uniform.js";

export const DEFAULT_SIZE = 100;
const MAX_RETRIES = 100;
/** How many cases it takes to reach the full size. */
const RAMP_CASES = 50;
/** So many rejections in a row suggest that the biases of the case are to blame. */
const RETRIES_PER_BIAS = 3;
/** A value of so few choices may be repeated even when the case has no room left. */
const SHORT_COPY = 32;

/**
 * Random choices, biased towards the values at which programs break. Each case has biases of its own for each type
 * of value; the other files of this folder decide them, and this class joins them.
 */
export class RandomProvider implements Provider {
  /** The number of the case being made. */
  index = 0;
  /** What proposals are told: it also counts the tries that were discarded. */
  turn = 0;
  /** Only a case that repeats whole values needs to know where they begin and end. */
  followsSpans = false;
  private size = 0;
  /** How many choices had been made when the latest list ended. */
  private listEnd = -1;
  /** After so many choices, lists end as soon as they may. */
  private lastChoice = MAX_CHOICES;
  private readonly allowsLong: boolean;
  private readonly random: Random;
  private readonly integers: Integers;
  private readonly floats: Floats;
  private readonly chars: Chars;
  private readonly swarm: Swarm;
  private readonly sizes: Sizes;
  private readonly long: LongCollections;
  private readonly repeats: Repeats;
  private readonly script: Script;
  private readonly biases: readonly CaseBias[];

  /** `isSpread` makes the cases of a run avoid each other. Without it they are independent, as samples should be. */
  constructor(
    stream: string,
    private readonly fullSize: number,
    isSpread = false,
  ) {
    const random = new Random(stream, isSpread);
    this.random = random;
    this.integers = new Integers(random, fullSize);
    this.floats = new Floats(random);
    this.chars = new Chars(random);
    this.swarm = new Swarm(random);
    this.sizes = new Sizes(random);
    this.long = new LongCollections(random);
    // A lower size asks for small values.
    this.allowsLong = isSpread && fullSize >= DEFAULT_SIZE;
    this.repeats = new Repeats(random);
    this.script = new Script(random);
    this.biases = [this.integers.bias, this.integers.aimed, this.floats.bias, this.chars.bias];
  }

  /** Starts case `index` on `source`. `attempt` counts the tries at it that were discarded. */
  begin(source: Source, index: number, attempt = 0): Source {
    this.seek(index, attempt);
    source.reset();
    return source;
  }

  /** `begin`, for a case in which another provider makes some of the choices. */
  seek(index: number, attempt = 0): this {
    this.random.reset(index, attempt);
    this.index = index;
    this.turn = index + attempt;
    this.listEnd = -1;
    const age = index + attempt + 1;
    this.size = age < RAMP_CASES ? Math.ceil((this.fullSize * age) / RAMP_CASES) : this.fullSize;
    for (let i = 0; i < this.biases.length; i++) this.biases[i].reset();
    this.chars.reset();
    this.swarm.reset();
    this.sizes.reset(this.size);
    this.long.reset(index, this.allowsLong && attempt === 0);
    this.lastChoice = MAX_CHOICES;
    this.repeats.reset();
    // A copy of an earlier value would take the place of the long one.
    if (this.long.isDue) this.repeats.rate = 0;
    this.script.isPlaying = false;
    this.followsSpans = this.repeats.rate > 0;
    return this;
  }

  /** A provider that goes on with this case, without its biases. */
  unbiased(): Provider {
    return new UniformProvider(this, this.random, this.script);
  }

  choose(domain: Domain, progress: Progress): number {
    if (domain === LEAF_OR_NODE) return this.descend(progress);
    const scripted = this.script.isPlaying ? this.script.next(domain) : undefined;
    if (scripted !== undefined) return scripted;
    switch (domain.kind) {
      case "integer":
        return this.integer(domain as IntegerRange, progress.length);
      case "char":
        return this.chars.draw(domain as Alphabet, progress.length);
      case "float":
        return this.floats.draw(domain as FloatRange, this.size, progress.length);
      case "branch":
        // A value that is looking for a way to end needs every branch.
        if (progress.isPruning) this.swarm.reset();
        return this.swarm.draw(domain as Branches);
      default:
        return domain.at(this.random.below(domain.size));
    }
  }

  more(domain: Domain, count: number, planned: number, progress: Progress): number {
    let value =
      domain === MUST_GO_ON || (domain === MAY_GO_ON && count < planned && progress.length <= this.lastChoice) ? 1 : 0;
    if (this.script.isPlaying) {
      value = this.script.next(domain) ?? value;
      this.sizes.room--;
    }
    if (value === 0) {
      this.listEnd = progress.length + 1;
      this.sizes.endList(count, progress.depth);
    }
    return value;
  }

  planValues(domain: Domain, count: number, { values, length }: Progress): boolean {
    if (this.script.isPlaying) return false;
    const end = length + count;
    if (domain.kind === "char") this.chars.drawList(domain as Alphabet, values, length, end);
    else if ((domain as IntegerRange | FloatRange).bias) return false;
    else if (domain.kind === "float") this.floats.drawList(domain as FloatRange, this.size, values, length, end);
    else this.integers.drawList(domain as IntegerRange, values, length, end);
    return true;
  }

  planLength(lengths: LongLengths, alphabet: Alphabet | undefined, progress: Progress): number {
    const { chars, sizes, script } = this;
    // A copy of another collection would not keep to this one's distribution.
    if (lengths.spread && script.owed === 0) script.isPlaying = false;
    if (script.isPlaying) return lengths.min;
    if (lengths.spread) return sizes.spread(lengths, lengths.spread, this.size);
    const isBranch = !alphabet && progress.depth > 0;
    const long = isBranch ? -1 : this.long.length(lengths);
    if (long >= 0) {
      if (alphabet) chars.planLong(long, this.long.round.filling, alphabet);
      this.lastChoice = progress.length + MOST_CHOICES;
      return sizes.spend(lengths, long);
    }
    const text = alphabet ? chars.planText(lengths, alphabet, this.size, sizes.room > 0) : -1;
    if (text >= 0) return sizes.spend(lengths, text);
    if (lengths.min === lengths.max) return lengths.min;
    return sizes.length(lengths, this.size, isBranch);
  }

  planNodes(available: number | undefined): number {
    if (this.script.owed > 0) return this.script.owed;
    if (available === undefined) return this.sizes.nodes(this.size);
    this.sizes.room--;
    return available > 0 && this.random.chance(0.25) ? this.random.below(available + 1) : available;
  }

  steer(proposal: Proposal): void {
    const choices = this.script.isPlaying ? undefined : proposal(this.random, this.turn);
    if (choices) this.script.propose(choices);
  }

  retry(start: number, attempt: number): boolean {
    if (attempt >= MAX_RETRIES) return false;
    // A filter may want more than the first, small cases hold.
    if (this.size < this.fullSize) this.size++;
    const isRenewed = attempt % RETRIES_PER_BIAS === 0;
    for (const bias of this.biases) bias.rewind(start, isRenewed);
    this.chars.interrupt();
    this.repeats.rewind(start);
    this.script.isPlaying = false;
    if (isRenewed) {
      this.chars.reset();
      this.swarm.reset();
      this.sizes.renew(this.size / 2);
      this.repeats.renew();
    }
    return true;
  }

  /** Sometimes makes a value a copy of an earlier one. Single choices are repeated by their biases, or by the swarm. */
  enter(traits: Traits, size: number, progress: Progress): void {
    const { repeats, script } = this;
    const slot = traits.isSingle || script.isPlaying || progress.isPruning ? -1 : repeats.find(traits, size);
    // In a tree, a copy that is changed can grow, and make room for more copies.
    const longest = Math.max(progress.depth === 0 ? SHORT_COPY : 0, 4 * this.sizes.room);
    const isCopy = slot >= 0 && repeats.ends[slot] - repeats.starts[slot] <= longest;
    if (isCopy) script.copy(progress.values, repeats.starts[slot], repeats.ends[slot], repeats.isExact);
    repeats.enter(traits, size, progress.length, isCopy);
  }

  leave(progress: Progress): void {
    if (this.repeats.leave(progress.length)) this.script.isPlaying = false;
  }

  /** Whether the next choices are settled already, by a proposal or as a copy. */
  protected get isScripted(): boolean {
    return this.script.isPlaying;
  }

  /** Gives the next string these characters, and returns its length. */
  protected planText(lengths: Lengths, codes: readonly number[]): number {
    return this.sizes.spend(lengths, this.chars.spell(codes));
  }

  private integer(range: IntegerRange, position: number): number {
    if (range.bias !== undefined) return this.integers.aim(range, position) ?? this.integers.draw(range, position);
    return (position === this.listEnd ? this.indexFor(range) : undefined) ?? this.integers.draw(range, position);
  }

  /** An integer that comes straight after a list is often an index or a count for it. */
  private indexFor({ min, max }: IntegerRange): number | undefined {
    const { random } = this;
    if (!random.chance(0.12)) return undefined;
    const { lastLength } = this.sizes;
    const index = random.chance(0.7) ? lastLength + random.between(-1, 1) : random.below(lastLength + 1);
    return index >= min && index <= max ? index : undefined;
  }

  private descend({ depth }: Progress): number {
    if (this.script.owed > 0) return this.script.next(LEAF_OR_NODE) as number;
    const scripted = this.script.isPlaying ? this.script.next(LEAF_OR_NODE) : undefined;
    const descends = this.sizes.descend(depth, this.size, scripted);
    if (scripted === 1 && !descends) this.script.isPlaying = false;
    return descends ? 1 : 0;
  }
}
