import type { Drawable, Source } from "../choice/source.js";
import { isLate, type Layout, wrap } from "../value/layout.js";
import { layOut } from "../value/show.js";
import { standIn } from "../value/stand-in.js";
import { StyleTracker } from "./style-tracker.js";

export const ANY_VALUE = " /* any value */";

/** A value that a case drew, as it was before the body could change it. */
export interface ValueNode {
  readonly gen: Drawable<unknown>;
  readonly value: unknown;
  /** Its choices are those from `start` up to `end`. */
  readonly start: number;
  readonly end: number;
  /** The parts that can be pointed at in its print: those of a record, a tuple or another collection. */
  readonly fields: readonly ValueNode[];
  /** Whether it goes on choosing while the body runs, as a generated function does. */
  readonly isOpen: boolean;
  /** Its print, with a comment after each of the `marked` values within it. */
  print(marked: ReadonlySet<ValueNode>): Layout;
}

/** Watches a case being replayed, and keeps which choices made which part of each printed value. */
export class ValueTree extends StyleTracker {
  /** Every value that has been drawn, each after its parts. */
  readonly all: ValueNode[] = [];
  /** The values that are part of no other. */
  readonly roots: ValueNode[] = [];
  private siblings = this.roots;
  private marked: ReadonlySet<ValueNode> = new Set();

  override draw<T>(gen: Drawable<T>, source: Source): T {
    const { siblings } = this;
    const start = source.length;
    this.siblings = [];
    try {
      const value = super.draw(gen, source);
      const node = this.nodeOf(gen, value, start, source.length);
      siblings.push(node);
      this.all.push(node);
      return value;
    } finally {
      this.siblings = siblings;
    }
  }

  private nodeOf(gen: Drawable<unknown>, value: unknown, start: number, end: number): ValueNode {
    const parts = this.siblings;
    const { style, reprint, isComputed } = gen.traits;
    const layout = layOut(this.printed(value));
    const drawn = (part: ValueNode) => {
      return { value: part.value, printed: standIn(() => part.print(this.marked)), hasSecret: false };
    };
    const copy = style ? undefined : reprint?.(parts.map(drawn), value as never);
    // `oneOf`, `filter` and the like pass on their last part.
    const last = parts.at(-1);
    const passedOn = !style && !isComputed && Object.is(last?.value, value) ? last : undefined;
    const node: ValueNode = {
      gen,
      value,
      start,
      end,
      fields: copy ? parts : (passedOn?.fields ?? []),
      isOpen: isLate(layout) || (start === end && gen.size !== 1) || parts.some((part) => part.isOpen),
      print: (marked) => {
        this.marked = marked;
        if (marked.has(node)) return wrap("", layout, ANY_VALUE);
        return copy ? layOut(copy) : (passedOn?.print(marked) ?? layout);
      },
    };
    return node;
  }
}
