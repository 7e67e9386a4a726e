import { Branches, type Lengths, MUST_GO_ON, MUST_STOP } from "../../choice/domain.js";
import type { Source } from "../../choice/source.js";
import { Traits } from "../../choice/traits.js";
import {
  type Captures,
  type Char,
  captured,
  type Either,
  forget,
  type Look,
  type Node,
  type Reference,
  type Repeat,
  times,
} from "./nodes.js";
import { spell } from "./spell.js";

const ALTERNATION = new Traits();
const REPETITION = new Traits();

/** Once a string is this long, random inner repeats stay at their least, or `((a+)+)+` would multiply out of hand. */
const LONG_ENOUGH = 200;

/**
 * Makes one string from choices: a branch for each alternation, "one more?" for each round of a repeat, and a
 * character for each class. Assertions take no choice and are not heeded here.
 */
export class Walk {
  readonly codes: number[] = [];
  protected captures: Captures = {};
  private openRepeats = 0;

  constructor(protected readonly source: Source) {}

  /** Adds the text of `node`, aiming to leave the string between `least` and `most` characters long. */
  add(node: Node, least: number, most: number): void {
    switch (node.type) {
      case "char":
        this.char(node);
        break;
      case "sequence":
        for (let i = 0; i < node.items.length; i++) {
          this.add(node.items[i], least - node.after[i][1], most - node.after[i][0]);
        }
        break;
      case "either":
        this.source.open(ALTERNATION);
        this.add(this.option(node, least - this.codes.length, most - this.codes.length), least, most);
        this.source.close();
        break;
      case "repeat":
        this.source.open(REPETITION);
        this.openRepeats++;
        this.repeat(node, least, most);
        this.openRepeats--;
        this.source.close();
        break;
      case "group": {
        const start = this.codes.length;
        this.add(node.body, least, most);
        this.captures = { ...this.captures, [node.id]: [start, this.codes.length] };
        break;
      }
      case "reference":
        for (let [at, end] = captured(this.captures, node); at < end; at++) this.copy(at, node);
        break;
      case "look":
        this.look(node);
    }
  }

  protected char(node: Char): void {
    this.codes.push(node.size === 1 ? node.drawn[0][0] : this.source.choose(node.alphabet));
  }

  protected copy(at: number, { variants }: Reference): void {
    const code = this.codes[at];
    this.codes.push(variants ? this.source.choose(variants(code).alphabet) : code);
  }

  protected look(_node: Look): void {}

  private option(node: Either, need: number, room: number): Node {
    const { options, spellings } = node;
    const fits = (option: Node): boolean => option.longest >= need && option.shortest <= room;
    const fitting = node.shortest < need || node.longest > room ? options.filter(fits) : options;
    if (fitting.length === 0) return options[0];
    if (spellings) return spell(this.source, fitting, spellings);
    return fitting[this.source.choose(fitting.length < options.length ? new Branches(fitting.length) : node.branches)];
  }

  private plan(body: Node, rounds: Lengths): number {
    if (this.openRepeats > 1 && this.codes.length > LONG_ENOUGH) return rounds.min;
    const isText = body.type === "char" && body.size > 1;
    return isText ? this.source.planLength(rounds, body.alphabet) : this.source.planLength(rounds);
  }

  private repeat(node: Repeat, least: number, most: number): void {
    const { source, codes } = this;
    const { body } = node;
    const rounds = roundsOf(node, least - codes.length, most - codes.length);
    const planned = this.plan(body, rounds);
    for (let count = 0; ; count++) {
      const start = codes.length;
      const isOptional = count >= node.min;
      // Rounds of uneven length can meet a bound sooner or later than `rounds` foresaw.
      const isFree = count >= rounds.min && count < rounds.max;
      if (isFree && start + Math.max(body.shortest, 1) > most) return void source.choose(MUST_STOP);
      if (isFree && start < least) source.choose(MUST_GO_ON);
      else if (!source.more(rounds, count, planned)) return;
      this.captures = forget(this.captures, node.groups);
      const share = least - times(rounds.max - count - 1, body.longest);
      // As in the engine, an optional round may not be empty.
      this.add(body, Math.max(share, isOptional ? start + 1 : 0), most - times(rounds.min - count - 1, body.shortest));
      if (isOptional && codes.length === start) return;
    }
  }
}

/** How many rounds can fill between `need` and `room` characters. */
function roundsOf(node: Repeat, need: number, room: number): Lengths {
  if (need <= node.shortest && room >= node.longest) return node;
  const { shortest, longest } = node.body;
  const fit = shortest === 0 ? node.min + room : Math.floor(room / shortest);
  const max = Math.max(node.min, Math.min(node.max, fit));
  return { min: Math.min(max, Math.max(node.min, need > 0 ? Math.ceil(need / longest) : 0)), max };
}
