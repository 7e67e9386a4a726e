import { UsageError } from "../base/usage.js";
import { Traits } from "../choice/traits.js";
import { Gen } from "../gen/gen.js";
import { lazy } from "../gen/lazy.js";

const REGISTERED = new Traits();

interface Entry {
  values: Gen<unknown>;
  /** How many of its values are being drawn. */
  open: number;
}

/** By a key that the transform makes for each registered type of each file. */
const entries = new WeakMap<object, Entry>();

export function enter(key: object, given: Gen<unknown>): void {
  const values = new Gen(REGISTERED.with({ style: given.traits.style }), given.size, (source) => {
    entry.open++;
    try {
      return source.draw(given);
    } finally {
      entry.open--;
    }
  });
  const entry: Entry = { values, open: 0 };
  entries.set(key, entry);
}

/**
 * The generator registered under `key`, which may happen further down the file. `otherwise` is for the
 * `gen.of<T>()` in `gen.register<T>(gen.of<T>().filter(…))`, which cannot mean itself.
 */
export function registered(key: object, name: string, otherwise?: () => Gen<unknown>): Gen<unknown> {
  const entryNow = (): Entry => {
    const entry = entries.get(key);
    if (entry) return entry;
    throw new UsageError(`A ${name} is needed before gen.register<${name}> has run. Call it at the top of the file.`);
  };
  if (entries.has(key)) return entryNow().values;
  if (!otherwise) return lazy(() => entryNow().values);
  let derived: Gen<unknown> | undefined;
  return new Gen(REGISTERED, Number.NaN, (source) => {
    const { values, open } = entryNow();
    if (open === 0) return source.draw(values);
    derived ??= otherwise();
    return source.draw(derived);
  });
}
