import type { Node, Plan, Span, Trace } from "../choice/trace.js";
import { asksForMore, type List, listsOf } from "./lists.js";
import { compareSpans } from "./order.js";
import { blank, type Edit, endOf, isBlank, perTrace, refill } from "./tree.js";

// A row is a collection that is too long to be taken an element at a time, and is rewritten as a whole.

export const LONG = 100;

export type Element = readonly Node[];

/** The long lists, and the long spans of a fixed length, which are no lists since they never ask for one more. */
export const rowsOf = perTrace((trace: Trace): List[] => {
  const long = trace.spans.filter(({ children, frozen }) => children.length > LONG && !frozen);
  if (long.length === 0) return [];
  const fixed = long.filter(({ children }) => !children.some(asksForMore)).map(fixedList);
  const lists = fixed.length < long.length ? listsOf(trace).filter(({ elements }) => elements.length > LONG) : [];
  return [...fixed, ...lists].sort((a, b) => a.span.start - b.span.start);
});

function fixedList(span: Span): List {
  const elements = span.children.map((node) => [node]);
  return { span, elements, min: elements.length, to: (others) => refill(span, others.flat()) };
}

function blankOf(element: Element): Plan[] {
  return element.map((node) => (asksForMore(node) ? node : blank(node)));
}

export function isFilled(trace: Trace, element: Element): boolean {
  return element.some((node) => !asksForMore(node) && !isBlank(trace, node));
}

/** The edit that gives a row `length` elements: blank ones, and then `tail`. */
export function padded(row: List, length: number, tail: readonly Element[]): Edit[] {
  return [row.to(new Array<readonly Plan[]>(length - tail.length).fill(blankOf(row.elements[0])).concat(tail))];
}

export function widthOf(element: Element): number {
  return endOf(element[element.length - 1]) - element[0].start;
}

export function compareElements(trace: Trace, a: Element, b: Element): number {
  const [first, second] = [a, b].map((element) => ({
    start: element[0].start,
    end: element[0].start + widthOf(element),
  }));
  return widthOf(a) - widthOf(b) || compareSpans(trace, first, second);
}
