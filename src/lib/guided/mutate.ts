import type { Dice } from "../choice/dice.js";
import { vary } from "./numbers.js";
import { AN_ITEM, BLANK, countOf, HOLE, type List, Tape } from "./tape.js";

/** What mutations draw on. */
export interface Materials {
  readonly dice: Dice;
  /** Another case, to take parts from. */
  donor(): Tape;
}

/** Gives nothing if the tape has no part of the kind that it changes. */
export type Mutation = (tape: Tape, materials: Materials) => Tape | undefined;

const A_HOLE = Tape.of(HOLE);

/** Makes one change, or sometimes a few, that leaves the tape no longer than `maxLength` or than it was. */
export function mutate(tape: Tape, materials: Materials, maxLength: number, mutations = MUTATIONS): Tape {
  const { dice } = materials;
  let mutant = tape;
  for (let tries = 0; tries < 16; tries++) {
    const next = dice.pick(mutations)(mutant, materials);
    if (!next || next.length > Math.max(maxLength, tape.length)) continue;
    mutant = next;
    if (dice.chance(0.7)) break;
  }
  return mutant === tape ? BLANK : mutant;
}

export function pickFrom<T>(dice: Dice, values: readonly T[]): T | undefined {
  return values.length > 0 ? dice.pick(values) : undefined;
}

/** From 1 to `most`, and mostly small. */
function few(dice: Dice, most: number): number {
  return Math.floor((most + 1) ** (dice.fraction() ** 2));
}

/** A place between elements. The end is favoured, because that is where parsers and state machines have got to. */
export function gapIn(dice: Dice, list: List): number {
  return dice.chance(0.35) ? countOf(list) : dice.below(countOf(list) + 1);
}

/** Some neighbouring elements of a list that has any. */
function runIn(dice: Dice, list: List): { first: number; count: number; start: number; end: number } {
  const count = few(dice, countOf(list));
  const first = dice.chance(0.2) ? countOf(list) - count : dice.below(countOf(list) - count + 1);
  return { first, count, start: list.edges[first], end: list.edges[first + count] };
}

function ofChoice(change: (tape: Tape, at: number, dice: Dice) => Tape | undefined): Mutation {
  return (tape, { dice }) => {
    const at = pickFrom(dice, tape.layout.choices);
    return at === undefined ? undefined : change(tape, at, dice);
  };
}

function ofList(least: number, change: (tape: Tape, list: List, materials: Materials) => Tape | undefined): Mutation {
  return (tape, materials) => {
    const { dice } = materials;
    const [one, other] = [pickFrom(dice, tape.layout.lists), pickFrom(dice, tape.layout.lists)];
    // The first list is the outermost, which many short inner ones would otherwise crowd out.
    const list = dice.chance(0.25) ? tape.layout.lists[0] : one && countOf(one) >= least ? one : other;
    return list && countOf(list) >= least ? change(tape, list, materials) : undefined;
  };
}

const changeChoice = ofChoice((tape, at, dice) => tape.with(at, vary(dice, tape.domainAt(at), tape.values[at])));

const redrawChoice = ofChoice((tape, at) => tape.replace(at, at + 1, [A_HOLE]));

/** For a key that has to be one that was used before. */
const copyChoice = ofChoice((tape, at, dice) => {
  const from = dice.pick(tape.layout.choices);
  const isAlike = from !== at && tape.domainAt(from).kind === tape.domainAt(at).kind;
  return isAlike ? tape.with(at, tape.values[from]) : undefined;
});

/** Changes many choices of one domain in one way: sets them to one value, or moves them by one distance. */
const changeTogether = ofChoice((tape, at, dice) => {
  const domain = tape.domainAt(at);
  const old = tape.values[at];
  const value = domain.fit(vary(dice, domain, old));
  const share = dice.pick([0, 0.3, 1]);
  const places = tape.layout.choices.filter(
    (each) => tape.marks[each] === domain && (tape.values[each] === old || dice.chance(share)),
  );
  const moves = dice.chance(0.5);
  return tape.withAll(places, (each) => (moves ? each + (value - old) : value));
});

const redrawSpan: Mutation = (tape, { dice }) => {
  const span = pickFrom(dice, tape.layout.spans);
  return span && tape.replace(span.start, span.end, [A_HOLE]);
};

/** Replaces a value by another of its kind. From the same case, this also deepens a tree or lifts a subtree. */
const spliceSpan: Mutation = (tape, { dice, donor }) => {
  const span = pickFrom(dice, tape.layout.spans);
  if (!span) return undefined;
  const source = dice.chance(0.5) ? tape : donor();
  const alike = source.layout.spans.filter((each) => each.kind === span.kind && each !== span);
  const part = pickFrom(dice, alike);
  return part && tape.replace(span.start, span.end, [source.slice(part.start, part.end)]);
};

const insertItems = ofList(0, (tape, list, { dice }) => {
  const at = list.edges[gapIn(dice, list)];
  return tape.replace(at, at, new Array(few(dice, 8)).fill(AN_ITEM));
});

const deleteItems = ofList(1, (tape, list, { dice }) => {
  const { start, end } = runIn(dice, list);
  return tape.replace(start, dice.chance(0.15) ? list.edges[countOf(list)] : end, []);
});

const repeatItems = ofList(1, (tape, list, { dice }) => {
  const { start, end, count } = runIn(dice, list);
  return tape.replace(end, end, new Array(few(dice, Math.ceil(64 / count))).fill(tape.slice(start, end)));
});

/** Writes some elements over those that follow, which is how a list of the greatest length gets more of them. */
const spreadItems = ofList(2, (tape, list, { dice }) => {
  const { start, end, count } = runIn(dice, list);
  const times = dice.between(1, Math.min(Math.floor(countOf(list) / count), 1000));
  const first = dice.below(countOf(list) - times * count + 1);
  const copies = new Array(times).fill(tape.slice(start, end));
  return tape.replace(list.edges[first], list.edges[first + times * count], copies);
});

const moveItems = ofList(2, (tape, list, { dice }) => {
  const { start, end } = runIn(dice, list);
  const to = list.edges[gapIn(dice, list)];
  if (to < start) return tape.replace(to, end, [tape.slice(start, end), tape.slice(to, start)]);
  return to > end ? tape.replace(start, to, [tape.slice(end, to), tape.slice(start, end)]) : undefined;
});

/** Brings in elements from a list of the same kind, in this case or another. */
const spliceItems = ofList(0, (tape, list, { dice, donor }) => {
  const source = dice.chance(0.3) ? tape : donor();
  const alike = source.layout.lists.filter((each) => each.kind === list.kind && countOf(each) > 0);
  const from = pickFrom(dice, alike);
  if (!from) return undefined;
  const tail = { start: from.edges[few(dice, countOf(from)) - 1], end: from.edges[countOf(from)] };
  const { start, end } = dice.chance(0.5) ? tail : runIn(dice, from);
  const at = list.edges[gapIn(dice, list)];
  return tape.replace(at, dice.chance(0.25) ? list.edges[countOf(list)] : at, [source.slice(start, end)]);
});

/** Each is as likely as the number of times that it is listed. */
export const MUTATIONS: readonly Mutation[] = [
  ...[changeChoice, changeChoice, changeChoice, changeChoice, redrawChoice, copyChoice, changeTogether],
  ...[redrawSpan, spliceSpan, spliceSpan],
  ...[insertItems, insertItems, insertItems, deleteItems, deleteItems, repeatItems, repeatItems],
  ...[spreadItems, moveItems, spliceItems],
];
