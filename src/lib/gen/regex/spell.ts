import { Alphabet } from "../../choice/alphabet.js";
import type { Source } from "../../choice/source.js";

/** Chosen in place of a character where a word ends. No emoji holds it. */
const END = 0;

interface Fork<T> {
  next: Map<number, Fork<T>>;
  alphabet?: Alphabet;
  option?: T;
}

const tries = new WeakMap<object, Fork<unknown>>();

/**
 * Chooses among `options` by spelling one out, a code point at a time. An index would mean another emoji as soon as
 * Unicode adds one before it.
 */
export function spell<T>(source: Source, options: readonly T[], spellings: ReadonlyMap<T, string>): T {
  if (!tries.has(options)) tries.set(options, trieOf(options, spellings));
  let fork = tries.get(options) as Fork<T>;
  while (!fork.option) {
    fork.alphabet ??= new Alphabet(Array.from(fork.next.keys(), (code) => [code, code]));
    fork = fork.next.get(source.choose(fork.alphabet)) as Fork<T>;
  }
  return fork.option;
}

function trieOf<T>(options: readonly T[], spellings: ReadonlyMap<T, string>): Fork<T> {
  const root: Fork<T> = { next: new Map() };
  for (const option of options) {
    let fork = root;
    for (const code of [...Array.from(spellings.get(option) ?? "", (char) => char.codePointAt(0) as number), END]) {
      if (!fork.next.has(code)) fork.next.set(code, { next: new Map() });
      fork = fork.next.get(code) as Fork<T>;
    }
    fork.option = option;
  }
  return root;
}
