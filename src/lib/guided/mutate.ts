import type { Random } from "../choice/random.js";
import { vary } from "./numbers.js";
import { AN_ITEM, BLANK, countOf, HOLE, type List, Tape } from "./tape.js";

/** What mutations draw on. */
export interface MutationContext {
  readonly random: Random;
  /** Another case, to take parts from. */
  donor(): Tape;
}

/** Gives nothing if the tape has no part of the kind that it changes. */
export type Mutation = (tape: Tape, context: MutationContext) => Tape | undefined;

const A_HOLE = Tape.of(HOLE);

/** Makes one change, or sometimes a few, that leaves the tape no longer than `maxLength` or than it was. */
export function mutate(tape: Tape, context: MutationContext, maxLength: number, mutations = MUTATIONS): Tape {
  const { random } = context;
  let mutant = tape;
  for (let tries = 0; tries < 16; tries++) {
    const next = random.pick(mutations)(mutant, context);
    if (!next || next.length > Math.max(maxLength, tape.length)) continue;
    mutant = next;
    if (random.chance(0.7)) break;
  }
  return mutant === tape ? BLANK : mutant;
}

export function pickFrom<T>(random: Random, values: readonly T[]): T | undefined {
  return values.length > 0 ? random.pick(values) : undefined;
}

/** From 1 to `most`, and mostly small. */
function few(random: Random, most: number): number {
  return Math.floor((most + 1) ** (random.fraction() ** 2));
}

/** A place between elements. The end is favoured, because that is where parsers and state machines have got to. */
export function gapIn(random: Random, list: List): number {
  return random.chance(0.35) ? countOf(list) : random.below(countOf(list) + 1);
}

/** Some neighbouring elements of a list that has any. */
function runIn(random: Random, list: List): { first: number; count: number; start: number; end: number } {
  const count = few(random, countOf(list));
  const first = random.chance(0.2) ? countOf(list) - count : random.below(countOf(list) - count + 1);
  return { first, count, start: list.edges[first], end: list.edges[first + count] };
}

function ofChoice(change: (tape: Tape, at: number, random: Random) => Tape | undefined): Mutation {
  return (tape, { random }) => {
    const at = pickFrom(random, tape.layout.choices);
    return at === undefined ? undefined : change(tape, at, random);
  };
}

function ofList(
  least: number,
  change: (tape: Tape, list: List, context: MutationContext) => Tape | undefined,
): Mutation {
  return (tape, context) => {
    const { random } = context;
    const [one, other] = [pickFrom(random, tape.layout.lists), pickFrom(random, tape.layout.lists)];
    // The first list is the outermost, which many short inner ones would otherwise crowd out.
    const list = random.chance(0.25) ? tape.layout.lists[0] : one && countOf(one) >= least ? one : other;
    return list && countOf(list) >= least ? change(tape, list, context) : undefined;
  };
}

const changeChoice = ofChoice((tape, at, random) => tape.with(at, vary(random, tape.domainAt(at), tape.values[at])));

const redrawChoice = ofChoice((tape, at) => tape.replace(at, at + 1, [A_HOLE]));

/** For a key that has to be one that was used before. */
const copyChoice = ofChoice((tape, at, random) => {
  const from = random.pick(tape.layout.choices);
  const isAlike = from !== at && tape.domainAt(from).kind === tape.domainAt(at).kind;
  return isAlike ? tape.with(at, tape.values[from]) : undefined;
});

/** Changes many choices of one domain in one way: sets them to one value, or moves them by one distance. */
const changeTogether = ofChoice((tape, at, random) => {
  const domain = tape.domainAt(at);
  const old = tape.values[at];
  const value = domain.fit(vary(random, domain, old));
  const share = random.pick([0, 0.3, 1]);
  const places = tape.layout.choices.filter(
    (each) => tape.marks[each] === domain && (tape.values[each] === old || random.chance(share)),
  );
  const moves = random.chance(0.5);
  return tape.withAll(places, (each) => (moves ? each + (value - old) : value));
});

const redrawSpan: Mutation = (tape, { random }) => {
  const span = pickFrom(random, tape.layout.spans);
  return span && tape.replace(span.start, span.end, [A_HOLE]);
};

/** Replaces a value by another of its kind. From the same case, this also deepens a tree or lifts a subtree. */
const spliceSpan: Mutation = (tape, { random, donor }) => {
  const span = pickFrom(random, tape.layout.spans);
  if (!span) return undefined;
  const source = random.chance(0.5) ? tape : donor();
  const alike = source.layout.spans.filter((each) => each.kind === span.kind && each !== span);
  const part = pickFrom(random, alike);
  return part && tape.replace(span.start, span.end, [source.slice(part.start, part.end)]);
};

const insertItems = ofList(0, (tape, list, { random }) => {
  const at = list.edges[gapIn(random, list)];
  return tape.replace(at, at, new Array(few(random, 8)).fill(AN_ITEM));
});

const deleteItems = ofList(1, (tape, list, { random }) => {
  const { start, end } = runIn(random, list);
  return tape.replace(start, random.chance(0.15) ? list.edges[countOf(list)] : end, []);
});

const repeatItems = ofList(1, (tape, list, { random }) => {
  const { start, end, count } = runIn(random, list);
  return tape.replace(end, end, new Array(few(random, Math.ceil(64 / count))).fill(tape.slice(start, end)));
});

/** Writes some elements over those that follow, which is how a list of the greatest length gets more of them. */
const spreadItems = ofList(2, (tape, list, { random }) => {
  const { start, end, count } = runIn(random, list);
  const times = random.between(1, Math.min(Math.floor(countOf(list) / count), 1000));
  const first = random.below(countOf(list) - times * count + 1);
  const copies = new Array(times).fill(tape.slice(start, end));
  return tape.replace(list.edges[first], list.edges[first + times * count], copies);
});

const moveItems = ofList(2, (tape, list, { random }) => {
  const { start, end } = runIn(random, list);
  const to = list.edges[gapIn(random, list)];
  if (to < start) return tape.replace(to, end, [tape.slice(start, end), tape.slice(to, start)]);
  return to > end ? tape.replace(start, to, [tape.slice(end, to), tape.slice(start, end)]) : undefined;
});

/** Brings in elements from a list of the same kind, in this case or another. */
const spliceItems = ofList(0, (tape, list, { random, donor }) => {
  const source = random.chance(0.3) ? tape : donor();
  const alike = source.layout.lists.filter((each) => each.kind === list.kind && countOf(each) > 0);
  const from = pickFrom(random, alike);
  if (!from) return undefined;
  const tail = { start: from.edges[few(random, countOf(from)) - 1], end: from.edges[countOf(from)] };
  const { start, end } = random.chance(0.5) ? tail : runIn(random, from);
  const at = list.edges[gapIn(random, list)];
  return tape.replace(at, random.chance(0.25) ? list.edges[countOf(list)] : at, [source.slice(start, end)]);
});

/** Each is as likely as the number of times that it is listed. */
export const MUTATIONS: readonly Mutation[] = [
  ...[changeChoice, changeChoice, changeChoice, changeChoice, redrawChoice, copyChoice, changeTogether],
  ...[redrawSpan, spliceSpan, spliceSpan],
  ...[insertItems, insertItems, insertItems, deleteItems, deleteItems, repeatItems, repeatItems],
  ...[spreadItems, moveItems, spliceItems],
];
