import type { Task } from "../../base/task.js";
import { type Edit, without } from "../../choice/edit.js";
import { MAX_FIELDS } from "../../choice/lists.js";
import { isSpan, type Span } from "../../choice/recording.js";
import { LONG, prune, upTo } from "../lists.js";
import { groupsOf, keyOf } from "../nodes.js";
import { distanceOf, type NumericChoice, reducibleOf, valueAt } from "../numeric.js";
import { Search } from "../search.js";
import type { Shrinker } from "../shrinker.js";
import { blankParts } from "./blank.js";

/** Whether the number could be the length of something after it. */
function mayCount(shrinker: Shrinker, numeric: NumericChoice): boolean {
  if (numeric.family !== "number" || distanceOf(numeric) > shrinker.best.spans.length) return false;
  for (let span = numeric.node.parent; span; span = span.parent) {
    if (span.end > numeric.node.end && (span.parent ? span.traits.isDependent : shrinker.hasDraws)) return true;
    // A count is drawn on its own or in a tuple, not as one element among many.
    if (span.parent && span.children.length > MAX_FIELDS) break;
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
    // A row that was lost stands beside the last that was not, in case another row is to go in its stead.
    const twin = after.children[depth > 0 ? Math.min(i, after.children.length - 1) : i];
    if (isSpan(node) && isSpan(twin) && node.traits.id === twin.traits.id) findLosses(node, twin, depth + 1, losses);
  }
  return losses;
}

/** The children that a length counts: those after it, but for a list's closing "no more". */
function countedBy(numeric: NumericChoice, { span: { children } }: Loss) {
  const last = children[children.length - 1];
  const isClosed = !isSpan(last) && last.domain.kind === "more";
  return children.filter((node) => node.start >= numeric.node.end && !(isClosed && node === last));
}

/** For a length that was drawn first: lowering it alone drops only the last element, row or column. */
export function* deleteWithLength(shrinker: Shrinker): Task<void> {
  for (let i = 0; i < reducibleOf(shrinker.best).length; i++) {
    const { best } = shrinker;
    const numeric = reducibleOf(best)[i];
    if (!mayCount(shrinker, numeric)) continue;
    const distance = distanceOf(numeric);
    const at = (nearer: bigint): Edit[] => [numeric.to(valueAt(numeric, nearer))];
    if (yield* new Search(shrinker, distance, at).run(1, 1)) {
      i--;
      continue;
    }
    // A long list that cannot be cut short is cheaper to search once most of it is blank.
    if (distance > LONG) yield* blankParts(shrinker);
    if (shrinker.best !== best) continue;
    const { recording } = yield* shrinker.judge(at(distance - 1n));
    const losses = recording ? findLosses(best.root, recording.root, 0, []) : [];
    const levels = groupsOf(losses, (loss) => loss.depth);
    for (const cut of levels.length > 1 ? [losses, ...levels] : levels) {
      if (shrinker.best === best) yield* deleteCounted(shrinker, numeric, cut);
    }
  }
}

function* deleteCounted(shrinker: Shrinker, numeric: NumericChoice, losses: readonly Loss[]): Task<void> {
  const rows = losses.map((loss) => ({ nodes: countedBy(numeric, loss), width: loss.width }));
  const count = rows.reduce((most, { nodes, width }) => Math.max(most, Math.floor(nodes.length / width)), 0);
  const distance = distanceOf(numeric);
  const placeIn = ({ nodes, width }: (typeof rows)[0], i: number) => nodes.slice(i * width, (i + 1) * width);
  const keys = upTo(count).map((i) => rows.map((list) => keyOf(placeIn(list, i))).join());
  yield* prune(keys, function* (gone) {
    if (gone.length > distance) return false;
    const deleted = rows.flatMap((list) => gone.flatMap((i) => placeIn(list, i)));
    return yield* shrinker.attempt([numeric.to(valueAt(numeric, distance - BigInt(gone.length))), ...without(deleted)]);
  });
}
