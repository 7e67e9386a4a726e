import type { Task } from "../../base/task.js";
import { type Edit, without } from "../../choice/edit.js";
import { type List, type ListElement, listsOf } from "../../choice/lists.js";
import type { Choice, Recording } from "../../choice/recording.js";
import { Reference } from "../../choice/references.js";
import { LONG, upTo, variableListsOf } from "../lists.js";
import { groupsOf } from "../nodes.js";
import type { Shrinker } from "../shrinker.js";

/** An element of a list, read as a step that may use what earlier ones made. */
interface Step {
  readonly nodes: ListElement;
  /** The branch that it begins with, if it does. */
  readonly action: number | undefined;
  /** Its choices that may be places in a collection. */
  readonly indices: readonly Choice[];
}

/** A guess at what deleting a step does to a collection: it has one thing less, or one more, at `place`. */
interface Shift {
  readonly by: -1 | 1;
  readonly place: number;
  /** The indices into that collection. */
  readonly indices: ReadonlySet<Choice>;
  /** The action that removes the thing at its index, or else the first. That moves `place` as the steps go on. */
  readonly remover: number | undefined;
}

/**
 * For a step that adds to a collection or removes from it, and so can go only if the indices of later steps move with
 * the things that they point at. The last go first, since they have the fewest steps after them.
 */
export function* deleteAndReindex(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < variableListsOf(shrinker.best).length; i++) {
    for (let at = variableListsOf(shrinker.best)[i].elements.length - 2; at >= 0; at--) {
      const list = variableListsOf(shrinker.best)[i];
      if (!list || list.elements.length <= list.min || list.elements.length > LONG) break;
      const [gone, ...later] = stepsOf(list).slice(at);
      if (later.some(({ indices }) => indices.length > 0)) yield* deleteStep(shrinker, list, gone, later);
    }
  }
}

function* deleteStep(shrinker: Shrinker, list: List, gone: Step, later: readonly Step[]): Task<void> {
  const { verdict, recording } = yield* shrinker.judge(without(gone.nodes));
  if (verdict === "shrunk") return;
  const after = stepsIn(recording, list).slice(list.elements.length - later.length - 1);
  const tried = new Set([""]);
  for (const shift of shiftsOf(later, after, list.elements.length)) {
    const edits = reindex(later, shift);
    const key = edits.map(([node, parts]) => `${node.from}:${parts}`).join();
    if (tried.size < tried.add(key).size && (yield* shrinker.attempt([...without(gone.nodes), ...edits]))) return;
  }
}

function stepsOf({ span, elements }: List): Step[] {
  return elements.map((nodes) => {
    const choices = span.recording.choices.slice(nodes[0].end, nodes[nodes.length - 1].end);
    const [first] = choices;
    return {
      nodes,
      action: first?.domain.kind === "branch" ? first.value : undefined,
      indices: choices.filter(isIndex),
    };
  });
}

/** A reference follows its thing by itself. */
function isIndex({ domain, parent, value, isFrozen }: Choice): boolean {
  const isPlace = domain.kind === "integer" || (parent.traits.isIndex && !(domain instanceof Reference));
  return isPlace && value >= 0 && value <= LONG && !isFrozen && !parent.traits.wide;
}

/** The steps that stand in the place of `list` in an edited case. */
function stepsIn(recording: Recording | undefined, { elements }: List): Step[] {
  const found = recording && listsOf(recording).find((list) => list.elements[0]?.[0].from === elements[0][0].from);
  return found ? stepsOf(found) : [];
}

/** `after` is what became of the steps when only the one before them was deleted. */
function* shiftsOf(later: readonly Step[], after: readonly Step[], limit: number): Generator<Shift> {
  // The range of an index often tells the size of its collection, and so whether that has changed, and which way.
  const growth = new Map(
    later.flatMap(({ indices }, i) =>
      indices.map((index, j) => [
        index,
        Math.sign((after[i]?.indices[j]?.domain.size ?? Number.NaN) - index.domain.size),
      ]),
    ),
  );
  const removers = new Set([undefined, ...later.map(({ action }) => action)]);
  const all = [...growth.keys()];
  const hasResized = all.some((index) => growth.get(index));
  const small = all.filter(({ value }) => value <= limit);
  const byRange = groupsOf(small, ({ domain }) => domain.size).filter(([{ domain }]) => domain.size > limit);
  for (const by of removers.size > 1 ? ([-1, 1] as const) : ([-1] as const)) {
    if (hasResized && !all.some((index) => growth.get(index) === by)) continue;
    const resized = all.filter((index) => growth.get(index) !== 0);
    for (const group of hasResized ? [resized] : [small, ...byRange]) {
      const places = upTo(Math.max(-1, ...group.map(({ value }) => value)) + 2);
      for (const remover of removers) for (const place of places) yield { by, place, indices: new Set(group), remover };
    }
  }
}

function reindex(later: readonly Step[], { by, place: first, indices, remover }: Shift): Edit[] {
  const edits: Edit[] = [];
  let place = first;
  for (const step of later) {
    const removes = remover !== undefined && step.action === remover;
    for (const index of step.indices.length > 0 ? step.indices.filter((each) => indices.has(each)) : [undefined]) {
      const value = index?.value ?? 0;
      // The step that removes the missing thing goes too, and then the collection is as it was.
      if (removes && by < 0 && value === place) return [...edits, ...without(step.nodes)];
      if (index && value >= place && value + by >= 0) edits.push([index, [value + by]]);
      if (removes && value < place) place--;
    }
  }
  return edits;
}
