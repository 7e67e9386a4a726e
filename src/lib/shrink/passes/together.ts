import type { Task } from "../../base/task.js";
import { type Edit, without } from "../../choice/edit.js";
import { asksForMore, type List, type ListElement } from "../../choice/lists.js";
import { contains, type Node, type Span } from "../../choice/recording.js";
import { LONG, prune, upTo, variableListsOf } from "../lists.js";
import { groupsOf, keyOf, pairsBelow } from "../nodes.js";
import type { Shrinker } from "../shrinker.js";

/** The most draws that one round of a loop is taken to make. */
const MAX_ROUND = 4;

/**
 * For parts that can only go together: the same places of two equal strings or of a table's rows, a push and its pop, an
 * element and the draw that was made for it, or the draws of one round of a loop.
 */
export function* deleteTogether(shrinker: Shrinker): Task<void> {
  yield* deleteSamePlaces(shrinker);
  while (yield* shrinker.attemptEach(groupsIn(shrinker), "fitting"));
}

function* deleteSamePlaces(shrinker: Shrinker): Task<void> {
  const { best } = shrinker;
  const lists = variableListsOf(best).filter(({ elements, min }) => elements.length > min);
  function* together(group: readonly List[], isFromEnd: boolean): Task<void> {
    const count = group.reduce((least, { elements }) => Math.min(least, elements.length), Number.POSITIVE_INFINITY);
    const placeIn = ({ elements }: List, i: number): ListElement =>
      elements[isFromEnd ? elements.length - count + i : i];
    const keys = upTo(count).map((i) => group.map((list) => keyOf(placeIn(list, i))).join());
    yield* prune(keys, (gone) =>
      shrinker.attempt(without(group.flatMap((list) => gone.flatMap((i) => placeIn(list, i))))),
    );
  }
  for (const group of groupsOf(lists, (list) => list.elements.length)) {
    if (group.length > 2 && shrinker.best === best) yield* together(group, false);
  }
  for (const [i, j] of pairsBelow(lists.length)) {
    const [a, b] = [lists[i], lists[j]];
    if (shrinker.best !== best) return;
    if (contains(a.span, b.span)) continue;
    yield* together([a, b], false);
    if (a.elements.length !== b.elements.length) yield* together([a, b], true);
  }
}

function* groupsIn({ best, hasDraws }: Shrinker): Generator<Edit[]> {
  const loops = best.spans.filter(({ parent, traits, isFrozen }) => (parent ? traits.mayLoop && !isFrozen : hasDraws));
  const rounds = loops.flatMap(roundsIn);
  yield* rounds.map(without);
  for (const { elements, min } of variableListsOf(best)) {
    if (elements.length <= min || elements.length > LONG) continue;
    for (const [a, b] of pairsBelow(elements.length - 2 < min ? 0 : elements.length)) {
      yield without([...elements[a], ...elements[b]]);
      yield without(elements.slice(a, b + 1).flat());
    }
    const end = elements[elements.length - 1][0].start;
    for (const round of rounds) {
      if (round[0].start > end) for (const element of elements) yield without([...element, ...round]);
    }
  }
}

/** Nothing marks off the rounds of a loop that the user wrote, so any few draws in a row may be one. */
function roundsIn({ children }: Span): Node[][] {
  return upTo(MAX_ROUND)
    .flatMap((less) =>
      upTo(Math.max(0, children.length - MAX_ROUND + less + 1)).map((at) => children.slice(at, at + MAX_ROUND - less)),
    )
    .filter((round) => !round.some(asksForMore));
}
