import { applyEdits, type Edit, setTo } from "../choice/edit.js";
import { type List, type ListElement, listsOf } from "../choice/lists.js";
import type { Random } from "../choice/random.js";
import type { Choice, Recording } from "../choice/recording.js";
import { gaps, layoutOf } from "./layout.js";
import { vary } from "./numbers.js";

/** What mutations draw on. */
export interface MutationContext {
  readonly random: Random;
  /** Another case, to take parts from. */
  donor(): Recording;
}

/** Gives nothing if the recording has no part of the kind that it changes. */
export type Mutation = (recording: Recording, context: MutationContext) => Edit[] | undefined;

/** Makes one change, or sometimes a few, that leaves no more choices than `maxLength` or than there were. */
export function mutate(
  recording: Recording,
  context: MutationContext,
  maxLength: number,
  mutations = MUTATIONS,
): Recording | undefined {
  const { random } = context;
  let edits: Edit[] = [];
  for (let tries = 0; tries < 16; tries++) {
    const more = random.pick(mutations)(recording, context);
    if (!more?.length) continue;
    edits = edits.concat(more);
    if (tries < 15 && random.chance(0.3)) continue;
    const mutant = applyEdits(edits);
    if (mutant.values.length <= Math.max(maxLength, recording.values.length)) return mutant;
    edits = [];
  }
  return undefined;
}

export function pickFrom<T>(random: Random, values: readonly T[]): T | undefined {
  return values.length > 0 ? random.pick(values) : undefined;
}

/** From 1 to `most`, and mostly small. */
function few(random: Random, most: number): number {
  return Math.floor((most + 1) ** (random.fraction() ** 2));
}

/** A place between elements. The end is favoured, because that is where parsers and state machines have got to. */
export function placeIn(random: Random, { elements }: List): number {
  return random.chance(0.35) ? elements.length : random.below(elements.length + 1);
}

/** Some neighbouring elements of a list that has any, and where they begin. */
function runIn(random: Random, { elements }: List): [first: number, run: ListElement[]] {
  const count = few(random, elements.length);
  const first = random.chance(0.2) ? elements.length - count : random.below(elements.length - count + 1);
  return [first, elements.slice(first, first + count)];
}

function repeated(run: readonly ListElement[], times: number): ListElement[] {
  return Array.from({ length: times * run.length }, (_, i) => run[i % run.length]);
}

function ofChoice(change: (choice: Choice, all: readonly Choice[], random: Random) => Edit[] | undefined): Mutation {
  return (recording, { random }) => {
    const { choices } = layoutOf(recording);
    return choices.length > 0 ? change(random.pick(choices), choices, random) : undefined;
  };
}

function ofList(least: number, change: (list: List, context: MutationContext) => Edit[] | undefined): Mutation {
  return (recording, context) => {
    const { random } = context;
    const lists = listsOf(recording);
    const [one, other] = [pickFrom(random, lists), pickFrom(random, lists)];
    // The first list is the outermost, which many short inner ones would otherwise crowd out.
    const list = random.chance(0.25) ? lists[0] : one && one.elements.length >= least ? one : other;
    return list && list.elements.length >= least ? change(list, context) : undefined;
  };
}

const changeChoice = ofChoice((choice, _, random) => [setTo(choice, vary(random, choice.domain, choice.value))]);

const redrawChoice = ofChoice((choice) => [[choice, [undefined]]]);

/** For a key that has to be one that was used before. */
const copyChoice = ofChoice((choice, all, random) => {
  const from = random.pick(all);
  return from !== choice && from.domain.kind === choice.domain.kind ? [setTo(choice, from.value)] : undefined;
});

/** Changes many choices of one domain in one way: sets them to one value, or moves them by one distance. */
const changeTogether = ofChoice(({ domain, value: old }, all, random) => {
  const value = domain.fit(vary(random, domain, old));
  const share = random.pick([0, 0.3, 1]);
  const moves = random.chance(0.5);
  return all
    .filter((each) => each.domain === domain && (each.value === old || random.chance(share)))
    .map((each) => setTo(each, moves ? each.value + (value - old) : value));
});

const redrawSpan: Mutation = (recording, { random }) => {
  const span = pickFrom(random, layoutOf(recording).spans);
  return span && [[span, [undefined]]];
};

/** Replaces a value by another of its kind. From the same case, this also deepens a tree or lifts a subtree. */
const spliceSpan: Mutation = (recording, { random, donor }) => {
  const span = pickFrom(random, layoutOf(recording).spans);
  if (!span) return undefined;
  const { spans } = layoutOf(random.chance(0.5) ? recording : donor());
  const part = pickFrom(
    random,
    spans.filter((each) => each.traits.id === span.traits.id && each !== span),
  );
  return part && [[span, [part]]];
};

const insertElements = ofList(0, (list, { random }) => list.splice(placeIn(random, list), 0, gaps(few(random, 8))));

const deleteElements = ofList(1, (list, { random }) => {
  const [first, run] = runIn(random, list);
  return list.splice(first, random.chance(0.15) ? list.elements.length : run.length, []);
});

const repeatElements = ofList(1, (list, { random }) => {
  const [first, run] = runIn(random, list);
  return list.splice(first, 0, repeated(run, few(random, Math.ceil(64 / run.length))));
});

/** Writes some elements over others, which is how a list of the greatest length gets more of them. */
const spreadElements = ofList(2, (list, { random }) => {
  const { length } = list.elements;
  const [, run] = runIn(random, list);
  const copies = repeated(run, random.between(1, Math.min(Math.floor(length / run.length), 1000)));
  return list.splice(random.below(length - copies.length + 1), copies.length, copies);
});

const moveElements = ofList(2, (list, { random }) => {
  const [first, run] = runIn(random, list);
  const to = placeIn(random, list);
  if (to >= first && to <= first + run.length) return undefined;
  return [list.to(list.elements.toSpliced(first, run.length).toSpliced(to < first ? to : to - run.length, 0, ...run))];
});

/** Brings in elements from a list of the same kind, in this case or another. */
const spliceElements = ofList(0, (list, { random, donor }) => {
  const lists = listsOf(random.chance(0.3) ? list.span.recording : donor());
  const from = pickFrom(
    random,
    lists.filter(({ span, elements }) => span.traits.id === list.span.traits.id && elements.length > 0),
  );
  if (!from) return undefined;
  const run = random.chance(0.5) ? from.elements.slice(few(random, from.elements.length) - 1) : runIn(random, from)[1];
  return list.splice(placeIn(random, list), random.chance(0.25) ? list.elements.length : 0, run);
});

/** Each is as likely as the number of times that it is listed. */
export const MUTATIONS: readonly Mutation[] = [
  ...[changeChoice, changeChoice, changeChoice, changeChoice, redrawChoice, copyChoice, changeTogether],
  ...[redrawSpan, spliceSpan, spliceSpan],
  ...[insertElements, insertElements, insertElements, deleteElements, deleteElements, repeatElements, repeatElements],
  ...[spreadElements, moveElements, spliceElements],
];
