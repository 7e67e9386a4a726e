import { MAY_GO_ON } from "./domain.js";
import { type Edit, type Part, refill, without } from "./edit.js";
import { type Choice, type Node, perRecording, type Span } from "./recording.js";

/** The choices of one element, starting with its "one more" unless the list's length is fixed. */
export type ListElement = readonly Node[];

/** A collection, a string, or the steps of a state machine. */
export class List {
  constructor(
    readonly span: Span,
    readonly elements: readonly ListElement[],
    /** How many elements it must have. */
    readonly min: number,
    readonly isFixed: boolean,
    /** Where its elements begin and end among the span's children. */
    private readonly first: number,
    private readonly last: number,
  ) {}

  /** The edit that gives it other elements, which may come with or without their "one more". */
  to(elements: readonly (readonly Part[])[]): Edit {
    const { children } = this.span;
    const parts = this.addParts(children.slice(0, this.first), elements);
    return refill(this.span, parts.concat(children.slice(this.last)));
  }

  /** The edits that put `added` in place of `count` elements. They leave the other elements open to further edits. */
  splice(at: number, count: number, added: readonly (readonly Part[])[]): Edit[] {
    const removed = this.elements.slice(at, at + count).flat();
    const next = this.elements[at]?.[0] ?? this.span.children[this.last];
    if (!next) return [this.to([...this.elements, ...added])];
    return [...without(removed), [next, this.addParts([], added).concat(removed.length > 0 ? [] : [next])]];
  }

  private addParts(parts: Part[], elements: readonly (readonly Part[])[]): Part[] {
    for (const element of elements) {
      if (!this.isFixed) parts.push(ONE_MORE);
      for (let i = asksForMore(element[0]) ? 1 : 0; i < element.length; i++) parts.push(element[i]);
    }
    return parts;
  }
}

const ONE_MORE: Part = { domain: MAY_GO_ON, value: 1 };

export function asksForMore(part: Part): part is Choice {
  return typeof part === "object" && "domain" in part && part.domain.kind === "more";
}

/** A span with more parts than this is taken for a list, whatever made it. */
export const MAX_FIELDS = 16;

/** In the order of their spans. */
export const listsOf = perRecording(({ spans }): List[] => {
  const lists: List[] = [];
  for (const span of spans) {
    const { children, traits } = span;
    if (children.some(asksForMore)) addLists(span, lists);
    else if (children.length > (traits.isList ? 0 : MAX_FIELDS)) {
      const elements = children.map((node) => [node]);
      lists.push(new List(span, elements, children.length, true, 0, children.length));
    }
  }
  return lists;
});

/** One span can hold several lists, one after another. */
function addLists(span: Span, lists: List[]): void {
  const { children } = span;
  let [elements, min, first]: [ListElement[], number, number] = [[], 0, -1];
  const end = (last: number): void => {
    lists.push(new List(span, elements, min, false, first, last));
    [elements, min, first] = [[], 0, -1];
  };
  for (let i = 0, next = 1; i < children.length; i = next++) {
    const node = children[i];
    if (!asksForMore(node)) continue;
    if (first < 0) first = i;
    if (node.value === 0) end(i);
    else {
      while (next < children.length && !asksForMore(children[next])) next++;
      elements.push(children.slice(i, next));
      if (node.domain.size === 1) min++;
    }
  }
  if (first >= 0) end(children.length);
}
