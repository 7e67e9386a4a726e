import type { Part } from "../choice/edit.js";
import { type List, listsOf } from "../choice/lists.js";
import { type Choice, perRecording, Recording, type Span } from "../choice/recording.js";

/** Where in a recording there is something to mutate. */
export interface Layout {
  /** The choices that could have gone another way, but for "one more?". */
  readonly choices: readonly Choice[];
  /** Those among them that are numbers or characters. */
  readonly numbers: readonly Choice[];
  /** For each of `numbers`, the innermost list that holds it. */
  readonly holders: readonly (List | undefined)[];
  /** The lists that could hold text: those of one number to an element, and the empty ones. */
  readonly texts: readonly List[];
  /** The spans that hold a choice, but for the root and those of a single number. */
  readonly spans: readonly Span[];
}

export const layoutOf = perRecording((recording): Layout => {
  const lists = listsOf(recording);
  const choices = recording.choices.filter(({ domain }) => domain.kind !== "more" && domain.size > 1);
  const numbers = choices.filter(({ domain }) => domain.kind !== "branch");
  // Outer lists come first, so the innermost is the last to claim a choice.
  const innermost = new Array<List | undefined>(recording.values.length);
  for (const list of lists) {
    const { elements } = list;
    if (elements.length > 0) innermost.fill(list, elements[0][0].start, elements.at(-1)?.at(-1)?.end);
  }
  const holders = numbers.map(({ start }) => innermost[start]);
  const counts = new Map<List | undefined, number>();
  for (const holder of holders) counts.set(holder, (counts.get(holder) ?? 0) + 1);
  const texts = lists.filter((list) => (counts.get(list) ?? 0) === list.elements.length);
  const spans = recording.spans.filter(({ parent, traits, start, end }) => parent && !traits.isSingle && end > start);
  return { choices, numbers, holders, texts, spans };
});

/** So many elements that are to be drawn at random. */
export function gaps(count: number): Part[][] {
  return new Array(count).fill([undefined]);
}

/** With another value for one choice, or the nearest that its domain allows. */
export function withValue(recording: Recording, at: number, value: number): Recording {
  return new Recording(recording.marks, recording.values.with(at, recording.choices[at].domain.fit(value)));
}
