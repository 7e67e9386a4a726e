import { Discard } from "../choice/discard.js";
import { Enumeration } from "../choice/enumerate.js";
import type { Random } from "../choice/random.js";
import type { Source } from "../choice/source.js";
import { contentKey } from "../value/key.js";
import { insist } from "./backtrack.js";
import type { Gen } from "./gen.js";

/** The largest domain that is listed, so that a random case can aim at the values it still lacks. */
const MAX_LISTED = 200_000;
const TRIES_BEFORE_AIMING = 4;

/** The keys that a collection or a pool holds already. */
export class Taken extends Set<unknown> {
  /** Where the search of the listed domain goes on. */
  cursor = -1;
}

/** Draws values whose keys are not taken yet. */
export class Fresh<T> {
  /** One choice sequence for each key met so far in the domain. */
  private readonly listed: { key: unknown; choices: number[] }[] = [];
  private readonly keys = new Set<unknown>();
  private lister: Enumeration | undefined;
  private isComplete = false;

  constructor(
    private readonly element: Gen<T>,
    private readonly keyOf?: (value: T) => unknown,
  ) {
    if (element.size <= MAX_LISTED) this.lister = new Enumeration(MAX_LISTED);
  }

  key(value: T): unknown {
    return contentKey(this.keyOf ? this.keyOf(value) : value);
  }

  /** How many distinct values there are, if they are known to be fewer than `wanted`. */
  shortOf(wanted: number): number | undefined {
    if (wanted > 1) this.list(wanted);
    const count = this.isComplete ? this.keys.size : this.element.size;
    return wanted > 1 && count < wanted ? count : undefined;
  }

  /** Whether nothing is left to draw. Known only for a small domain. */
  private isExhausted(taken: Taken): boolean {
    this.list(taken.size + 1);
    return this.isComplete && taken.size >= this.keys.size;
  }

  /** Draws a value and takes its key. Gives nothing if `tries` values in a row were taken, or the source cannot retry. */
  draw(source: Source, taken: Taken, tries: number): { value: T; key: unknown } | undefined {
    const start = source.length;
    for (let attempt = 1; ; attempt++) {
      const value = source.draw(this.element);
      const key = this.key(value);
      if (!taken.has(key)) {
        taken.add(key);
        return { value, key };
      }
      if (attempt >= tries || !insist(source, start, attempt)) return undefined;
      if (attempt < TRIES_BEFORE_AIMING) continue;
      if (this.isExhausted(taken)) return undefined;
      source.steer((random) => this.aim(random, taken));
    }
  }

  private aim(random: Random, taken: Taken): number[] | undefined {
    const { listed } = this;
    const wanted = 2 * taken.size + 256;
    this.list(wanted);
    // How far the list has grown depends on earlier cases, and this case must not.
    const reach = Math.min(listed.length, wanted);
    if (taken.cursor < 0) taken.cursor = random.below(reach);
    for (let step = 0; step < reach; step++) {
      taken.cursor = (taken.cursor + 1) % reach;
      if (!taken.has(listed[taken.cursor].key)) return listed[taken.cursor].choices;
    }
    return undefined;
  }

  /** Lists the domain until `count` keys are known. */
  private list(count: number): void {
    for (let lister = this.lister; lister && this.keys.size < count; lister = this.lister) {
      const { source } = lister;
      try {
        const key = this.key(source.draw(this.element));
        if (!this.keys.has(key)) this.listed.push({ key, choices: source.choices() });
        this.keys.add(key);
      } catch (thrown) {
        // A generator that throws is reported when a case meets it.
        if (!(thrown instanceof Discard)) this.lister = undefined;
      }
      if (!this.lister || lister.advance()) continue;
      this.isComplete = !lister.obstacle;
      this.lister = undefined;
    }
  }
}
