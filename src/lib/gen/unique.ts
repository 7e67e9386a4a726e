import { shallowOrigin } from "../base/stack.js";
import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import { Branches } from "../choice/domain.js";
import { replaying } from "../choice/replay.js";
import { Traits } from "../choice/traits.js";
import { DeadEnd } from "./backtrack.js";
import { Fresh, Taken } from "./fresh.js";
import { PLACEHOLDER } from "./func.js";
import { expectGen, Gen } from "./gen.js";

const UNIQUE = new Traits();
const REFERENCE = new Traits({ isIndex: true });

/** What a pool has given out in one case, with where the choices of each value lie. */
class Pool extends Taken {
  readonly given: { value: unknown; values: Gen<unknown>; start: number; end: number }[] = [];
}

const newPool = (): Pool => new Pool();

/**
 * A pool of `values`: within one case, no two draws from it are equal in content, wherever they are
 * made. A case that needs more values than the pool has is discarded.
 */
export function unique<T>(values: Gen<T>): Gen<T> {
  const fresh = new Fresh(expectGen(values, "gen.unique: its argument"));
  const repeated = new Discard("filter", "filter", new Error());
  const self: Gen<T> = new Gen(UNIQUE, values.size, (source) => {
    const { scope, length: start } = source;
    const pool = scope.slot(self, newPool);
    const drawn = fresh.draw(source, pool, 100 + 20 * pool.size);
    if (!drawn) throw repeated;
    if (source.length === start) source.choose(PLACEHOLDER);
    pool.given.push({ value: drawn.value, values, start, end: source.length });
    scope.changed(source.length, () => {
      pool.delete(drawn.key);
      pool.given.pop();
    });
    return drawn.value;
  });
  return self;
}

/**
 * One of the values that `ids`, a result of `gen.unique`, has given earlier in the case. While there is none, the
 * collection around it stays empty, or the `option` or `oneOf` around it takes another way. Shrinks towards the first.
 */
export function reference<T>(ids: Gen<T>): Gen<T> {
  if (expectGen(ids, "gen.reference: its argument").traits !== UNIQUE) {
    throw new UsageError(
      "gen.reference takes the very generator that gen.unique gave. Call map and the like before that.",
    );
  }
  const none = new DeadEnd("filter", "gen.reference, which had nothing to refer to", shallowOrigin());
  return new Gen(REFERENCE, Number.NaN, (source) => {
    const { given } = source.scope.slot(ids, newPool);
    if (given.length === 0) throw none;
    const { value, values, start, end } = given[source.choose(new Branches(given.length))];
    const { observer } = source;
    // The report learns of `show` and `hidden` by watching a value being made.
    if (observer && source.hasStyles) replaying([...source.values.subarray(start, end)], { observer }).draw(values);
    return value as T;
  });
}
