import type { Task } from "../base/task.js";
import type { Edit, Part } from "../choice/edit.js";
import { asksForMore, type List, type ListElement, listsOf } from "../choice/lists.js";
import { perRecording } from "../choice/recording.js";
import { blank, isBlank } from "./nodes.js";
import { compareSpans } from "./order.js";

/** A longer list has too many elements to take one at a time, and too many pairs. */
export const LONG = 100;

export const variableListsOf = perRecording((recording) =>
  listsOf(recording).filter(({ span, isFixed }) => !span.isFrozen && !isFixed),
);

export const longListsOf = perRecording((recording) =>
  listsOf(recording).filter(({ span, elements }) => !span.isFrozen && elements.length > LONG),
);

export function isFilled(element: ListElement): boolean {
  return element.some((node) => !asksForMore(node) && !isBlank(node));
}

/** The edit that gives a list `length` elements: blank ones, and then `tail`. */
export function padded(list: List, length: number, tail: readonly (readonly Part[])[]): Edit[] {
  return [list.to(new Array<readonly Part[]>(length - tail.length).fill(list.elements[0].map(blank)).concat(tail))];
}

export function widthOf(element: ListElement): number {
  return element[element.length - 1].end - element[0].start;
}

export function compareElements(a: ListElement, b: ListElement): number {
  const [first, second] = [a, b].map((element) => ({
    start: element[0].start,
    end: element[0].start + widthOf(element),
  }));
  return widthOf(a) - widthOf(b) || compareSpans(a[0].recording, first, second);
}

export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

/** Offers `handle` a range, and then the halves of each that it could not deal with. Wide ranges come first. */
export function* divide(count: number, handle: (from: number, to: number) => Task<boolean>): Task<void> {
  const queue = count > 0 ? [[0, count]] : [];
  for (const [from, to] of queue) {
    if ((yield* handle(from, to)) || to - from === 1) continue;
    const middle = (from + to) >> 1;
    queue.push([middle, to], [from, middle]);
  }
}

/**
 * Removes as many places as `attempt` allows; it gets all those that are to go, in order. Neighbours
 * with equal keys are alike, so if one of them has to stay, the others are not tried.
 */
export function* prune(keys: readonly unknown[], attempt: (gone: number[]) => Task<boolean>): Task<void> {
  let gone: number[] = [];
  function* remove(from: number, to: number): Task<boolean> {
    const more = upTo(to - from)
      .map((i) => from + i)
      .concat(gone)
      .sort((a, b) => a - b);
    if (!(yield* attempt(more))) return false;
    gone = more;
    return true;
  }
  yield* divide(keys.length, function* (from, to) {
    if (yield* remove(from, to)) return true;
    if (!isUniform(keys, from, to)) return false;
    if (to - from === 1 || !(yield* remove(--to, to + 1))) return true;
    for (let width = 2 ** Math.floor(Math.log2(to - from)); width >= 1; width /= 2) {
      if (width <= to - from && (yield* remove(to - width, to))) to -= width;
    }
    return true;
  });
}

export function isUniform(keys: readonly unknown[], from: number, to: number): boolean {
  for (let i = from + 1; i < to; i++) if (keys[i] !== keys[from]) return false;
  return true;
}
