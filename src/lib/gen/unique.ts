import { Discard } from "../choice/discard.js";
import { Traits } from "../choice/traits.js";
import { Fresh, Taken } from "./fresh.js";
import { PLACEHOLDER } from "./func.js";
import { expectGen, Gen } from "./gen.js";

const UNIQUE = new Traits();

const newPool = (): Taken => new Taken();

/**
 * A pool of `values`: within one case, no two draws from it are equal in content, wherever they are
 * made. A case that needs more values than the pool has is discarded.
 */
export function unique<T>(values: Gen<T>): Gen<T> {
  const fresh = new Fresh(expectGen(values, "gen.unique: its argument"));
  const repeated = new Discard("filter", "filter", new Error());
  return new Gen(UNIQUE, values.size, (source) => {
    const { scope, length: start } = source;
    const pool = scope.slot(fresh, newPool);
    const drawn = fresh.draw(source, pool, 100 + 20 * pool.size);
    if (!drawn) throw repeated;
    if (source.length === start) source.choose(PLACEHOLDER);
    scope.changed(source.length, () => pool.delete(drawn.key));
    return drawn.value;
  });
}
