import type { Node, Plan, Span } from "../../choice/trace.js";
import type { Task } from "../../task.js";
import { type Dial, dialsOf, distanceOf, turnedDialsOf, valueAt } from "../dials.js";
import { divide, type List, listsOf, prune, upTo } from "../lists.js";
import { fingerprint } from "../memory.js";
import type { Shrinker } from "../shrinker.js";
import { blank, contains, type Edit, endOf, groupBy, isSimplest, isSpan, pairsBelow } from "../tree.js";

/** A run of elements this long is worth blanking at once, if it cannot go. */
const LONG_RUN = 8;

/** For a collection of which few elements matter, or only the length. */
export function* deleteElements(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < listsOf(shrinker.best).length; i++) {
    yield* truncate(shrinker, listsOf(shrinker.best)[i]);
    const list = listsOf(shrinker.best)[i];
    if (list && list.elements.length > list.min) yield* deleteRuns(shrinker, list);
  }
}

function* truncate(shrinker: Shrinker, { elements, min, to }: List): Task<void> {
  for (let length = min; length < elements.length; length = length * 2 || 1) {
    if (yield* shrinker.attempt([to(elements.slice(0, length))])) return;
  }
}

function* deleteRuns(shrinker: Shrinker, list: List): Task<void> {
  const { leaves } = shrinker.best;
  const leavesOf = (nodes: readonly Node[]) => leaves.slice(nodes[0].start + 1, endOf(nodes[nodes.length - 1]));
  const keys = list.elements.map((element) => fingerprint(leavesOf(element)));
  let kept: readonly (readonly Plan[])[] = list.elements;
  function* replace(from: number, to: number, others: typeof kept): Task<boolean> {
    const elements = kept.slice(0, from).concat(others, kept.slice(to));
    if (elements.length < list.min || !(yield* shrinker.attempt([list.to(elements)]))) return false;
    kept = elements;
    return true;
  }
  yield* divide(0, kept.length, function* (from, to) {
    if (yield* replace(from, to, [])) return true;
    if (to - from < LONG_RUN) return false;
    const run = list.elements.slice(from, to);
    const isUniform = keys.slice(from, to).every((key) => key === keys[from]);
    const blanks = () => run.map(([more, ...rest]) => [more, ...rest.map(blank)]);
    const isBlankable = run.some((element) => !leavesOf(element).every(isSimplest));
    if (!isUniform && !(isBlankable && (yield* replace(from, to, blanks())))) return false;
    // They are all alike now, so it only matters how many go.
    for (let end = to, width = 1, isGrowing = true; width > 0; width = isGrowing ? width * 2 : width >> 1) {
      if (width < end - from && (yield* replace(end - width, end, []))) end -= width;
      else isGrowing = false;
    }
    return true;
  });
}

/** The kinds of span in which one part can decide what the next is. The parts of the others are independent. */
const INDEPENDENT = /^(array|tuple|record|string|oneOf|recursive|lazy)$/;

function mayControl(shrinker: Shrinker, dial: Dial): boolean {
  if (dial.family !== "number" || distanceOf(dial) > shrinker.best.spans.length) return false;
  for (let span = dial.node.parent; span; span = span.parent) {
    const isFollowed = span.end > endOf(dial.node) && span.kind !== "bigint";
    if (isFollowed && (span.parent ? !INDEPENDENT.test(span.kind) : shrinker.hasDraws)) return true;
  }
  return false;
}

/** A span that lost `width` children when a number before it was lowered by one. */
interface Loss {
  span: Span;
  width: number;
  depth: number;
}

function findLosses(before: Span, after: Span, depth: number, losses: Loss[]): Loss[] {
  const width = before.children.length - after.children.length;
  if (width > 0) losses.push({ span: before, width, depth });
  for (const [i, node] of before.children.entries()) {
    const twin = after.children[Math.min(i, after.children.length - 1)];
    if (isSpan(node) && isSpan(twin) && node.kind === twin.kind && (i < after.children.length || depth > 0)) {
      findLosses(node, twin, depth + 1, losses);
    }
  }
  return losses;
}

/** For a length that was drawn first: lowering it alone drops only the last element, row or column. */
export function* deleteWithLength(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < turnedDialsOf(shrinker.best).length; i++) {
    const { best } = shrinker;
    const dial = turnedDialsOf(best)[i];
    if (!mayControl(shrinker, dial)) continue;
    const distance = distanceOf(dial);
    const { verdict, trace } = yield* shrinker.judge([dial.to(valueAt(dial, distance - 1n))]);
    const losses = verdict === "invalid" ? [] : findLosses(best.root, trace.root, 0, []);
    if (losses.length === 0) continue;
    const lowered = (by: number): Edit => dial.to(valueAt(dial, distance - BigInt(by)));
    const count = Math.max(...losses.slice(0, 100).map((loss) => placesIn(loss, dial)));
    const levels = groupBy(losses, (loss) => loss.depth);
    for (const cut of levels.length > 1 ? [losses, ...levels] : levels) {
      yield* prune(count, function* (kept) {
        if (count - kept.length > distance) return false;
        const gone = new Set(upTo(count));
        for (const place of kept) gone.delete(place);
        const edits = cut.flatMap((loss) => withoutPlaces(loss, dial, count, gone));
        return yield* shrinker.attempt([lowered(gone.size), ...edits]);
      });
      if (shrinker.best !== best) break;
    }
  }
}

/** Where the children that a length counts begin, and end: a list's closing "no more" is not one of them. */
function countedRange({ span: { children } }: Loss, dial: Dial): [number, number] {
  const last = children[children.length - 1];
  const isClosed = !isSpan(last) && last.domain.kind === "more";
  return [children.findIndex((node) => node.start >= endOf(dial.node)), children.length - (isClosed ? 1 : 0)];
}

function placesIn(loss: Loss, dial: Dial): number {
  const [from, to] = countedRange(loss, dial);
  return from < 0 ? 0 : Math.floor((to - from) / loss.width);
}

function withoutPlaces(loss: Loss, dial: Dial, count: number, gone: ReadonlySet<number>): Edit[] {
  const [from, to] = countedRange(loss, dial);
  if (from < 0 || count === 0) return [];
  const doomed = loss.span.children.slice(from, to).filter((_, i) => gone.has(Math.floor(i / loss.width)));
  return doomed.map((node) => [node, []]);
}

/** For an index into a collection, or elements that point at each other: it has to follow what it points at. */
export function* deleteWithIndices(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < listsOf(shrinker.best).length; i++) {
    const { best } = shrinker;
    const { span, elements, min } = listsOf(best)[i];
    const indices = turnedDialsOf(best).filter((dial) => isIndex(dial) && dial.value <= elements.length);
    const [inside, outside] = [true, false].map((is) => indices.filter((dial) => contains(span, dial.node) === is));
    const alone = outside.length > 1 && outside.length <= 4 ? outside.map((dial) => [dial]) : [];
    for (const dials of [outside, inside, indices, ...alone]) {
      if (dials.length === 0 || shrinker.best !== best) continue;
      yield* prune(elements.length, function* (kept) {
        const ranks = ranksAmong(kept, elements.length);
        const moved = dials.filter((dial) => ranks[Number(dial.value)] !== Number(dial.value));
        if (kept.length < min || moved.length === 0) return false;
        const gone = elements.filter((_, place) => ranks[place] === ranks[place + 1]).flat();
        const renumbered = moved.map((dial) => dial.to(BigInt(ranks[Number(dial.value)])));
        return yield* shrinker.attempt([...renumbered, ...gone.map((node): Edit => [node, []])]);
      });
    }
  }
}

function isIndex({ family, node, value }: Dial): boolean {
  return value > 0n && (family === "number" || node.parent?.kind === "pick");
}

/** For each place up to `count`, how many of those that are kept lie before it. */
function ranksAmong(kept: readonly number[], count: number): number[] {
  let rank = 0;
  return upTo(count + 1).map((place) => (kept[rank] === place ? rank++ : rank));
}

function without(element: readonly Node[]): Edit[] {
  return element.map((node) => [node, []]);
}

/** For elements that cancel out, such as a push and its pop, or a bracket and its partner. */
export function* deletePairs(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < listsOf(shrinker.best).length; i++) {
    const { elements, min } = listsOf(shrinker.best)[i];
    if (elements.length - 2 < min || isUniform(shrinker, elements)) continue;
    for (const [a, b] of pairsBelow(elements.length)) {
      const cuts = [[elements[a], elements[b]], ...(b - a > 1 && b - a < LONG_RUN ? [elements.slice(a, b + 1)] : [])];
      for (const cut of cuts) if (yield* shrinker.attempt(cut.flatMap(without))) return yield* deletePairs(shrinker);
    }
  }
}

function isUniform({ best }: Shrinker, elements: List["elements"]): boolean {
  const keyOf = (nodes: readonly Node[]) =>
    fingerprint(best.leaves, nodes[0].start + 1, endOf(nodes[nodes.length - 1]));
  return elements.length > LONG_RUN && new Set(elements.map(keyOf)).size === 1;
}

/** For a total that two elements reach, and one could reach alone. */
export function* mergeElements(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < listsOf(shrinker.best).length; i++) {
    const { elements, min } = listsOf(shrinker.best)[i];
    if (elements.length <= min || elements.length > 200) continue;
    const numbers = dialsOf(shrinker.best).filter((dial) => dial.family === "number");
    const within = elements.map((nodes) =>
      numbers.filter(({ node }) => nodes.some((n) => isSpan(n) && contains(n, node))),
    );
    for (const [a, b] of pairsBelow(elements.length)) {
      for (const combine of [(x: bigint, y: bigint) => x + y, (x: bigint, y: bigint) => x * y]) {
        const [from, into] = [within[a].at(-1), within[b].at(-1)];
        if (!from || !into) continue;
        const total = combine(from.value, into.value);
        if (total === into.value || total === from.value) continue;
        const edits = [into.to(total), ...without(elements[a])];
        if (yield* shrinker.attempt(edits)) return yield* mergeElements(shrinker);
      }
    }
  }
}
