import type { Shape } from "./shape.js";

/** Which axioms a failure is due to, so that shrinking can keep to it. */
export interface Blame {
  failed: string[];
  /** The names of the formula's other parts. */
  others: string[];
  /** The case's inputs, printed, where they are known. */
  input?: string;
}

const MAX_NAMES = 200;

export function blame(root: Shape, failed: readonly string[]): Blame {
  const others = new Set<string>();
  const seen = new Set([root]);
  for (const { name, parts, skipped = [] } of seen) {
    if (name !== undefined && others.add(name).add(`¬${name}`).size >= MAX_NAMES) break;
    for (const part of parts) seen.add(part);
    for (const part of skipped) seen.add(part);
  }
  for (const name of failed) others.delete(name);
  return { failed: failed.slice(0, MAX_NAMES), others: [...others] };
}

/**
 * Whether `simpler` still breaks an axiom that `first` broke. Asking for all of them would keep
 * large inputs large, and asking for none would slide to another bug.
 */
export function sharesBlame(first: Blame, simpler: Blame): boolean {
  if (first.failed.some((name) => simpler.failed.includes(name))) return true;
  // A name that quotes the input, as `item ${id} is valid` does, changes as the input shrinks.
  const vanished = first.failed.filter((name) => !simpler.others.includes(name));
  return vanished.some((name) => simpler.failed.some((other) => differInData(name, other, first.input)));
}

/** Whether two names are the same words around something that looks like a value. */
function differInData(first: string, simpler: string, input = ""): boolean {
  const shorter = Math.min(first.length, simpler.length);
  let [head, tail] = [0, 0];
  while (head < shorter && first[head] === simpler[head]) head++;
  while (head + tail < shorter && first.at(-1 - tail) === simpler.at(-1 - tail)) tail++;
  const [was, is] = [first, simpler].map((name) => name.slice(head, name.length - tail));
  const isData = /[^a-z ]/i.test(was) || (was !== "" && input.includes(was));
  return isData && (2 * (head + tail) >= shorter || !/[a-z]{2}/i.test(is));
}
