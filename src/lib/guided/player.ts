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
import { Discard, type Drawable, type Proposal, Source } from "../choice/source.js";
import { RandomSource } from "../random/provider.js";
import { BLANK, CLOSE, HOLE, ITEM, LOOSE, type Mark, STOP, Tape } from "./tape.js";

/** The size of most parts that are drawn afresh. A small change is likelier to keep what made a case worth having. */
const SMALL = 8;
/** Random cases below this number are still growing to their size. */
const FIRST_FULL_CASE = 1000;
const MAX_DEPTH = 200;
const TOO_DEEP = new Discard("mutation that nests too deeply");

/** Plays a tape, draws at random wherever the tape is silent or does not fit, and records what came of it as a tape. */
export class Player extends Source {
  private tape = BLANK;
  private at = 0;
  /** Bare choices to follow in place of a tape. */
  private script: readonly number[] | undefined = undefined;
  /** How many of the open spans the tape has nothing for. */
  private improvised = 0;
  /** The depth of recursion at the first of them. */
  private improvisedAt = 0;
  /** How many choices had been made when the tape last gave one. */
  private lastCue = 0;
  /** For each open span, whether it is one of the tape's. */
  private readonly fenced: boolean[] = [];
  private readonly randoms: RandomSource[];
  private begun: RandomSource | undefined = undefined;
  private take = 0;

  private readonly marks: Mark[] = [];
  private readonly numbers: number[] = [];
  /** For each mark, how many choices came before it. */
  private readonly positions: number[] = [];
  private written = 0;

  constructor(stream: string, size: number) {
    super();
    this.randoms = [Math.min(size, SMALL), size].map((each) => new RandomSource(`${stream}\nparts`, each));
  }

  /** Starts a case. A blank tape gives a random one. */
  play(tape: Tape): this {
    this.reset();
    this.tape = tape;
    this.script = undefined;
    this.begun = undefined;
    this.improvised = tape === BLANK ? 1 : 0;
    this.at = this.improvisedAt = this.lastCue = this.written = this.fenced.length = 0;
    this.turn = ++this.take;
    return this;
  }

  /** Starts the case that has these choices, to learn its tape. */
  follow(choices: readonly number[]): this {
    this.play(BLANK).script = choices;
    this.improvised = 0;
    return this;
  }

  /** The tape of the case so far. */
  recording(): Tape {
    return new Tape(this.marks.slice(0, this.written), this.numbers.slice(0, this.written));
  }

  choose(domain: Domain): number {
    return this.note(domain, this.cue(domain) ?? this.random.choose(domain));
  }

  override integer(range: IntegerRange): number {
    return this.note(range, this.cue(range) ?? this.random.integer(range));
  }

  override float(range: FloatRange): number {
    return this.note(range, this.cue(range) ?? this.random.float(range));
  }

  override char(alphabet: Alphabet): number {
    return this.note(alphabet, this.cue(alphabet) ?? this.random.char(alphabet));
  }

  override branch(branches: Branches): number {
    return this.note(branches, this.cue(branches) ?? this.random.branch(branches));
  }

  override descend(): boolean {
    if (this.depth > MAX_DEPTH && !this.script) throw TOO_DEEP;
    return this.note(LEAF_OR_NODE, this.cue(LEAF_OR_NODE) ?? +this.random.descend()) === 1;
  }

  override planLength(lengths: Lengths): number {
    return this.hasList() ? 0 : this.random.planLength(lengths);
  }

  override planText(lengths: Lengths, alphabet: Alphabet): number {
    return this.hasList() ? 0 : this.random.planText(lengths, alphabet);
  }

  override planNodes(available: number | undefined): number {
    if (this.script) return Number.POSITIVE_INFINITY;
    if (this.improvised === 0) return available ?? Number.POSITIVE_INFINITY;
    return this.random.planNodes(available === Number.POSITIVE_INFINITY ? undefined : available);
  }

  override more(lengths: Lengths, count: number, planned: number): boolean {
    const isChoice = lengths.min !== lengths.max;
    let goesOn: boolean;
    if (this.script) goesOn = isChoice ? this.cue(goingOn(lengths, count)) === 1 : count < lengths.min;
    else
      goesOn = this.improvised > 0 ? this.random.more(lengths, count, planned) : this.cueMore(lengths, count, planned);
    this.write(goesOn ? ITEM : STOP, 0);
    if (isChoice) super.record(+goesOn);
    return goesOn;
  }

  override draw<T>(gen: Drawable<T>): T {
    const { kind } = gen;
    // A single choice needs no span, and without one a string has the same shape as bytes.
    if (kind === "int" || kind === "char" || kind === "float") return gen.generate(this);
    this.open(kind);
    try {
      return gen.generate(this);
    } finally {
      this.close();
    }
  }

  override open(kind: string): void {
    this.write(kind, 0);
    const mark = this.tape.marks[this.at];
    if (this.improvised > 0) this.improvised++;
    else if (this.script || mark === LOOSE) this.fenced.push(false);
    else {
      if (typeof mark === "string") this.fenced.push(true);
      else [this.improvised, this.improvisedAt] = [1, this.depth];
      if (typeof mark === "string" || typeof mark === "object" || mark === HOLE) this.at++;
    }
  }

  override close(): void {
    this.write(CLOSE, 0);
    if (this.improvised > 0) this.improvised--;
    else if (this.fenced.pop()) this.leaveSpan();
  }

  override steer(proposal: Proposal): void {
    if (this.improvised > 0) this.random.steer(proposal);
  }

  /** A value that came from the tape is not tried again: the mutation has simply failed. */
  override retry(start: number, attempt: number): boolean {
    if (this.script || start < this.lastCue || !this.random.retry(this.random.length, attempt)) return false;
    this.rewind(start);
    // The marks of the spans that are still open have to stay.
    const { marks, positions } = this;
    for (let at = this.written - 1, depth = 0; at >= 0 && positions[at] >= start; at--) {
      if (marks[at] === CLOSE) depth++;
      else if (typeof marks[at] === "string" && --depth < 0) break;
      if (depth === 0) this.written = at;
    }
    return true;
  }

  override record(value: number): number {
    return this.note(LOOSE, value);
  }

  private get random(): RandomSource {
    if (!this.begun) {
      this.begun = this.randoms[this.tape === BLANK || this.take % 5 === 0 ? 1 : 0];
      this.begun.begin(FIRST_FULL_CASE + this.take, 0);
    }
    // A random source plans a tree at its root, so a part that is drawn afresh has to count as one.
    this.begun.depth = this.improvised > 0 ? this.depth - this.improvisedAt : 0;
    return this.begun;
  }

  /** The value that the tape has for a choice, if any. */
  private cue(domain: Domain): number | undefined {
    const { script, tape, length } = this;
    if (script) return length < script.length ? domain.fit(script[length]) : domain.at(0);
    if (this.improvised > 0) return undefined;
    const mark = tape.marks[this.at];
    if (mark === domain || mark === LOOSE || (typeof mark === "object" && mark.kind === domain.kind)) {
      const value = tape.values[this.at++];
      this.lastCue = length + 1;
      if (mark === domain) return value;
      return domain.size === 1 ? domain.at(0) : domain.fit(value);
    }
    if (!isEdge(mark)) this.skip();
    return undefined;
  }

  private hasList(): boolean {
    const mark = this.tape.marks[this.at];
    return this.script !== undefined || (this.improvised === 0 && (mark === ITEM || mark === STOP));
  }

  private cueMore({ min, max }: Lengths, count: number, planned: number): boolean {
    const { marks } = this.tape;
    // The last element may have needed less than the tape had for it.
    while (count > 0 && !isEdge(marks[this.at])) this.skip();
    const mark = marks[this.at];
    const goesOn = count < min || (count < max && (mark === ITEM || (mark !== STOP && count < planned)));
    if (mark !== ITEM && mark !== STOP) return goesOn;
    if (goesOn) this.at += +(mark === ITEM);
    else {
      while (marks[this.at] === ITEM || !isEdge(marks[this.at])) this.skip();
      if (marks[this.at] === STOP) this.at++;
    }
    return goesOn;
  }

  /** Passes over one mark, or a whole span. */
  private skip(): void {
    if (typeof this.tape.marks[this.at++] === "string") this.leaveSpan();
  }

  private leaveSpan(): void {
    const { marks } = this.tape;
    for (let depth = 1; depth > 0 && this.at < marks.length; ) {
      const mark = marks[this.at++];
      if (mark === CLOSE) depth--;
      else if (typeof mark === "string") depth++;
    }
  }

  private note(mark: Mark, value: number): number {
    this.write(mark, value);
    return super.record(value);
  }

  private write(mark: Mark, value: number): void {
    const at = this.written++;
    this.marks[at] = mark;
    this.numbers[at] = value;
    this.positions[at] = this.length;
  }
}

/** Whether the choices of an element, a span or the case end here. */
function isEdge(mark: Mark | undefined): boolean {
  return mark === ITEM || mark === STOP || mark === CLOSE || mark === undefined;
}
