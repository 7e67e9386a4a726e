import type { Task } from "../../base/task.js";
import type { Span } from "../../choice/trace.js";
import { keyOf } from "../cache.js";
import { listsOf, prune, upTo, without } from "../lists.js";
import { type Dial, distanceOf, turnedDialsOf, valueAt } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { contains, type Edit, endOf, groupBy, isSpan } from "../tree.js";
import { blankParts } from "./blank.js";

/** The kinds of span in which one part can decide what the next is. */
const DEPENDENT = new Set(["flatMap", "custom", "step"]);

/** Whether the dial could be the length of something after it. */
function mayCount(shrinker: Shrinker, dial: Dial): boolean {
  if (dial.family !== "number" || distanceOf(dial) > shrinker.best.spans.length) return false;
  for (let span = dial.node.parent; span; span = span.parent) {
    if (span.end > endOf(dial.node) && (span.parent ? DEPENDENT.has(span.kind) : shrinker.hasDraws)) return true;
    // A count is drawn on its own or in a tuple, not as one element among many.
    if (span.parent && span.children.length > MAX_FIELDS) break;
  }
  return false;
}

const MAX_FIELDS = 16;
const LONG = 100n;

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
    // A row that was lost stands beside the last that was not, in case another row is to go in its stead.
    const twin = after.children[depth > 0 ? Math.min(i, after.children.length - 1) : i];
    if (isSpan(node) && isSpan(twin) && node.kind === twin.kind) findLosses(node, twin, depth + 1, losses);
  }
  return losses;
}

/** The children that a length counts: those after it, but for a list's closing "no more". */
function countedBy(dial: Dial, { span: { children } }: Loss) {
  const last = children[children.length - 1];
  const isClosed = !isSpan(last) && last.domain.kind === "more";
  return children.filter((node) => node.start >= endOf(dial.node) && !(isClosed && node === last));
}

/** For a length that was drawn first: lowering it alone drops only the last element, row or column. */
export function* deleteWithLength(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < turnedDialsOf(shrinker.best).length; i++) {
    const { best } = shrinker;
    const dial = turnedDialsOf(best)[i];
    if (!mayCount(shrinker, dial)) continue;
    const distance = distanceOf(dial);
    const at = (nearer: bigint): Edit[] => [dial.to(valueAt(dial, nearer))];
    if (yield* new Search(shrinker, distance, at).run(1, 1)) {
      i--;
      continue;
    }
    // A long list that cannot be cut short is cheaper to search once most of it is blank.
    if (distance > LONG) yield* blankParts(shrinker);
    if (shrinker.best !== best) continue;
    const { verdict, source } = yield* shrinker.judge(at(distance - 1n));
    const losses = verdict === "invalid" || !source ? [] : findLosses(best.root, source.trace().root, 0, []);
    const levels = groupBy(losses, (loss) => loss.depth);
    for (const cut of levels.length > 1 ? [losses, ...levels] : levels) {
      if (shrinker.best === best) yield* deleteCounted(shrinker, dial, cut);
    }
  }
}

function* deleteCounted(shrinker: Shrinker, dial: Dial, losses: readonly Loss[]): Task<void> {
  const rows = losses.map((loss) => ({ nodes: countedBy(dial, loss), width: loss.width }));
  const count = rows.reduce((most, { nodes, width }) => Math.max(most, Math.floor(nodes.length / width)), 0);
  const distance = distanceOf(dial);
  const { best } = shrinker;
  const placeIn = ({ nodes, width }: (typeof rows)[0], i: number) => nodes.slice(i * width, (i + 1) * width);
  const keys = upTo(count).map((i) => rows.map((row) => keyOf(best, placeIn(row, i))).join());
  yield* prune(keys, function* (gone) {
    if (gone.length > distance) return false;
    const doomed = rows.flatMap((row) => gone.flatMap((i) => placeIn(row, i)));
    return yield* shrinker.attempt([dial.to(valueAt(dial, distance - BigInt(gone.length))), ...without(doomed)]);
  });
}

/** For an index into a collection, or elements that point at each other: it has to follow what it points at. */
export function* deleteWithIndices(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < listsOf(shrinker.best).length; i++) {
    const { best } = shrinker;
    const { span, elements, min } = listsOf(best)[i];
    if (elements.length <= min) continue;
    const indices = turnedDialsOf(best).filter((dial) => isIndex(dial) && dial.value <= elements.length);
    const [inside, outside] = [true, false].map((is) => indices.filter((dial) => contains(span, dial.node) === is));
    const alone = outside.length > 1 && outside.length <= 4 ? outside.map((dial) => [dial]) : [];
    for (const dials of [outside, inside, indices, ...alone]) {
      if (dials.length === 0 || shrinker.best !== best) continue;
      const reach = dials.reduce((most, dial) => Math.max(most, Number(dial.value)), 0);
      // What lies beyond the last index can go without renumbering.
      yield* prune(upTo(reach), function* (gone) {
        const shifts = countsBelow(gone, elements.length);
        const moved = dials.filter((dial) => shifts[Number(dial.value)] > 0);
        if (elements.length - gone.length < min) return false;
        const renumbered = moved.map((dial) => dial.to(dial.value - BigInt(shifts[Number(dial.value)])));
        return yield* shrinker.attempt([...renumbered, ...gone.flatMap((place) => without(elements[place]))]);
      });
    }
  }
}

function isIndex({ family, node, value }: Dial): boolean {
  return value > 0n && (family === "number" || node.parent?.kind === "pick");
}

/** For each number up to `limit`, how many of the sorted `places` lie below it. */
function countsBelow(places: readonly number[], limit: number): number[] {
  let count = 0;
  return upTo(limit + 1).map((place) => (places[count] === place ? count++ : count));
}

/** For a step that makes something, where later steps pick among the things made by their number. */
export function* deleteAndCountDown(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < listsOf(shrinker.best).length; i++) {
    for (let place = 0; ; place++) {
      const list = listsOf(shrinker.best)[i];
      if (!list || place >= list.elements.length || list.elements.length <= list.min) break;
      const element = list.elements[place];
      const isLater = (dial: Dial): boolean => dial.node.start >= endOf(element[element.length - 1]);
      const later = turnedDialsOf(shrinker.best).filter(
        (dial) => isLater(dial) && isIndex(dial) && dial.value <= list.elements.length,
      );
      if (later.length === 0) break;
      for (const floor of new Set(later.map((dial) => dial.value))) {
        const lowered = later.filter((dial) => dial.value >= floor).map((dial) => dial.to(dial.value - 1n));
        if (!(yield* shrinker.attempt([...lowered, ...without(element)]))) continue;
        place--;
        break;
      }
    }
  }
}
