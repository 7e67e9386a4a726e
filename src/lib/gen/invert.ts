import { Discard } from "../choice/discard.js";
import type { Domain, IntegerRange } from "../choice/domain.js";
import type { Provider } from "../choice/provider.js";
import { ReplayProvider } from "../choice/replay.js";
import { type Drawable, type Observer, Source } from "../choice/source.js";
import { FINISHED } from "../choice/values.js";
import { deepEqual } from "../value/equal.js";

/** What `choicesFor` knows of a generator. `Gen` describes the fields. */
export interface Invertible<T> extends Drawable<T> {
  readonly single?: { readonly domain: Domain; readonly decode: ((choice: number) => T) | undefined };
  readonly partsOf?: (value: never) => unknown[];
}

const MAX_TRIES = 50_000;
const MAX_DEPTH = 200;
const MISMATCH = new Discard("limit");

/** The choices from which `gen` makes `value`, if they can be found. They are guessed from its shape, and checked. */
export function choicesFor<T>(gen: Invertible<T>, value: unknown): number[] | undefined {
  const { source } = new Inverter(value);
  try {
    return deepEqual(source.draw(gen), value) ? source.choices() : undefined;
  } catch {
    // A user's function may throw on a wrong guess, too.
    return undefined;
  }
}

/** One try at making `target`: either each draw is to give all of it, or one of its `parts` in turn. */
interface Guess {
  readonly target: unknown;
  readonly parts: readonly unknown[] | undefined;
  /** The rank to take at the first branch. */
  readonly branch: number;
  /** How many ranks that has, once it is met. */
  branches: number;
  used: number;
}

class Inverter implements Provider, Observer {
  readonly source: Source = new Source(this, { observer: this });
  private guess: Guess;
  private tries = 0;
  private depth = 0;

  constructor(target: unknown) {
    this.guess = { target, parts: undefined, branch: 0, branches: 0, used: 0 };
    this.source.owner = FINISHED;
  }

  draw<T>(gen: Invertible<T>, source: Source): T {
    const outer = this.guess;
    const target = this.next();
    const start = source.length;
    const { wide } = gen.traits;
    if (wide) return this.replay(gen, source, wide.write(BigInt(target as bigint)));
    const readings = readingsOf(gen, target);
    try {
      if (++this.depth > MAX_DEPTH) throw MISMATCH;
      for (const parts of readings) {
        for (let branch = 0, branches = 1; branch < branches && this.tries++ < MAX_TRIES; branch++) {
          const guess = { target, parts, branch, branches: 0, used: 0 };
          this.guess = guess;
          try {
            const value = gen.generate(source);
            // With no other way to try, a value that differs may yet be what a `map` turns into the target.
            if ((readings.length === 1 && guess.branches <= 1) || deepEqual(value, target)) return value;
          } catch {
            // The next guess may do.
          }
          branches = guess.branches;
          source.rewind(start);
        }
      }
      throw MISMATCH;
    } finally {
      this.depth--;
      this.guess = outer;
    }
  }

  printed(value: unknown): unknown {
    return value;
  }

  more(domain: Domain): number {
    const { parts = [], used } = this.guess;
    return domain.fit(used < parts.length ? 1 : 0);
  }

  choose(domain: Domain): number {
    const { guess } = this;
    if (domain.kind === "branch" && guess.branches === 0) {
      guess.branches = domain.size;
      return guess.branch;
    }
    if (domain.size === 1 || domain.kind === "branch" || domain.kind === "more") return domain.at(0);
    const target = this.next();
    return domain.fit(domain.kind === "char" ? (String(target).codePointAt(0) as number) : Number(target));
  }

  private replay<T>(gen: Drawable<T>, source: Source, choices: number[]): T {
    source.provider = new ReplayProvider(choices, source.length);
    const value = gen.generate(source);
    source.provider = this;
    return value;
  }

  private next(): unknown {
    const { guess } = this;
    if (guess.parts === undefined) return guess.target;
    if (guess.used === guess.parts.length) throw MISMATCH;
    return guess.parts[guess.used++];
  }
}

/** The ways in which `gen` may have put `target` together. `undefined` stands for handing it on whole. */
function readingsOf({ traits, single, partsOf }: Invertible<unknown>, target: unknown): (unknown[] | undefined)[] {
  const { isComputed, isList, reprint } = traits;
  if (partsOf) return isObject(target) ? [partsOf(target as never)] : [];
  if (isList || reprint) return splits(target, isList);
  if (!isComputed) return [undefined];
  const isOrdered = typeof target === "number" || typeof target === "bigint" || target instanceof Date;
  if (isOrdered && single?.decode && single.domain.kind === "integer") {
    return [undefined, [bisect(single.domain as IntegerRange, single.decode, target)]];
  }
  return [undefined, ...(isObject(target) ? splits(target, false) : [])];
}

function splits(target: unknown, isList: boolean): unknown[][] {
  if (target instanceof Map) return [isList ? [...target.values()] : [...target].flat()];
  if (typeof target !== "string" && !isObject(target)) return [];
  if (Symbol.iterator in Object(target)) return [[...(target as Iterable<unknown>)]];
  const entries = Object.entries(target);
  const byName = entries.toSorted(([a], [b]) => (a < b ? -1 : 1));
  return [entries.flat(), ...[entries, byName].map((each) => each.map(([, value]) => value))];
}

/** The integer that `decode` turns into `target`, if `decode` keeps the order of its values. */
function bisect({ min, max }: IntegerRange, decode: (choice: number) => unknown, target: unknown): number {
  let [low, high] = [min, max];
  while (low < high) {
    const middle = low + Math.floor((high - low) / 2);
    if (Number(decode(middle)) < Number(target)) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}
