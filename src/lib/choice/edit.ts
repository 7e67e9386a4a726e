import { ANY_DOMAIN, type Choice, END, GAP, type Mark, type Node, Recording, type Span } from "./recording.js";
import { Traits } from "./traits.js";

/** A span that is still to be made. Without `traits` it suits any generator. */
export interface Group {
  readonly traits?: Traits;
  readonly parts: readonly Part[];
}

/** What an edit can put into a recording. A number suits any choice, and `undefined` leaves a gap. */
export type Part = Node | Group | Pick<Choice, "domain" | "value"> | number | undefined;

/** A node, and what takes its place. */
export type Edit = readonly [node: Node, parts: readonly Part[]];

export const ANY_TRAITS = new Traits();

/** The edit that gives a span other children. */
export function refill(span: Span, parts: readonly Part[]): Edit {
  return [span, span.parent ? [{ traits: span.traits, parts }] : parts];
}

export function without(nodes: readonly Node[]): Edit[] {
  return nodes.map((node) => [node, []]);
}

export function setTo(choice: Choice, value: number): Edit {
  return [choice, [{ domain: choice.domain, value }]];
}

/**
 * The recording that the edited nodes belong to, with the edits made. There must be at least one. An edit hides those
 * within its node, and earlier ones to the same node.
 */
export function applyEdits(edits: readonly Edit[]): Recording {
  const { recording } = edits[0][0];
  const ordered =
    edits.length === 1
      ? edits
      : [...new Map(edits)].sort(([a], [b]) => a.from - b.from || b.to - a.to || (a.parent ? 1 : -1));
  const builder = new Builder(recording);
  let [from, start] = [0, 0];
  for (const [node, parts] of ordered) {
    if (node.from < from) continue;
    builder.copy(recording, from, node.from, start, node.start);
    builder.add(parts);
    from = node.to;
    start = node.end;
  }
  builder.copy(recording, from, recording.marks.length, start, recording.values.length);
  return builder.finish();
}

/** Writes over copies of the original, since most edits leave a case about as long, and growing arrays is slow. */
class Builder {
  private readonly marks: Mark[];
  private values: Float64Array;
  private markCount = 0;
  private valueCount = 0;

  constructor({ marks, values }: Recording) {
    this.marks = marks.slice();
    this.values = new Float64Array(values.length);
  }

  add(parts: readonly Part[]): void {
    for (const part of parts) {
      if (part === undefined) this.put(GAP);
      else if (typeof part === "number") this.put(ANY_DOMAIN, part);
      else if ("recording" in part) this.copy(part.recording, part.from, part.to, part.start, part.end);
      else if ("domain" in part) this.put(part.domain, part.value);
      else {
        this.put(part.traits ?? ANY_TRAITS);
        this.add(part.parts);
        this.put(END);
      }
    }
  }

  copy({ marks, values }: Recording, from: number, to: number, start: number, end: number): void {
    this.reserve(end - start);
    for (let at = from; at < to; at++) this.marks[this.markCount++] = marks[at];
    for (let at = start; at < end; at++) this.values[this.valueCount++] = values[at];
  }

  finish(): Recording {
    this.marks.length = this.markCount;
    return new Recording(this.marks, this.values.subarray(0, this.valueCount));
  }

  private put(mark: Mark, value?: number): void {
    this.marks[this.markCount++] = mark;
    if (value === undefined) return;
    this.reserve(1);
    this.values[this.valueCount++] = value;
  }

  private reserve(count: number): void {
    if (this.valueCount + count <= this.values.length) return;
    const grown = new Float64Array(2 * (this.valueCount + count));
    grown.set(this.values);
    this.values = grown;
  }
}
