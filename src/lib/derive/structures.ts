import { UsageError } from "../base/usage.js";
import { Discard } from "../choice/discard.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { branching, constant } from "../gen/choice.js";
import { array, RECORD, tuple } from "../gen/collections.js";
import { Gen } from "../gen/gen.js";
import { productOf } from "../gen/size.js";
import { group } from "../value/layout.js";
import { layOut, printers } from "../value/show.js";
import { fits, jsonKey, type Limits } from "./limits.js";
import { byName } from "./shape.js";

const INSTANCE = new Traits();

type Values = Gen<unknown>;

/** What a field's generator gives when the field is to be left out. */
export const ABSENT = Symbol("absent");

/** After so many choices in a case, optional fields within optional fields grow rare. */
const CROWDED = 2000;
/** How many optional fields are being drawn. */
let depth = 0;

export function sometimes(present: Values, isRare = false): Values {
  return Object.assign(branching([constant(ABSENT), present], isRare ? [20, 1] : [1, 2]), { isOptional: true });
}

/** Were each optional field present as often as the first, a value would grow exponentially with its type's depth. */
function drawOptional(source: Source, values: Values): unknown {
  if (depth > 0 && source.length > CROWDED) {
    const odds = (CROWDED / source.length) ** (2 * depth);
    source.steer((random) => (random.chance(odds) ? undefined : [0]));
  }
  depth++;
  try {
    return source.draw(values);
  } finally {
    depth--;
  }
}

export interface Slot {
  name: string;
  key(): PropertyKey;
  values: Values;
}

/**
 * Fields are drawn in the order of their names and laid out in the order given, so that moving a field within its
 * type leaves saved failures as they were. `extras` give further fields.
 */
export function objects(slots: readonly Slot[], extras: readonly Gen<object>[], base?: Values): Gen<object> {
  const parts = [...slots.map((slot) => slot.values), ...extras, ...(base ? [base] : [])];
  let keys: PropertyKey[] | undefined;
  let order: number[] | undefined;
  return new Gen(RECORD, productOf(parts), (source) => {
    keys ??= slots.map((slot) => slot.key());
    order ??= [...slots.keys()].sort((a, b) => byName(slots[a], slots[b]));
    const object = base ? ownCopy(source.draw(base) as object) : {};
    const values = new Array(slots.length);
    for (const i of order)
      values[i] = "isOptional" in parts[i] ? drawOptional(source, parts[i]) : source.draw(parts[i]);
    for (let i = 0; i < keys.length; i++) if (values[i] !== ABSENT) put(object, keys[i], values[i], base);
    for (const extra of extras) {
      const more = source.draw(extra);
      for (const key of Reflect.ownKeys(more)) put(object, key, Reflect.get(more, key), base);
    }
    return object;
  });
}

/** A registered generator may hand out the same plain object each time. */
function ownCopy(object: object): object {
  return Object.getPrototypeOf(object) === Object.prototype && !printers.has(object) ? { ...object } : object;
}

/** Plain assignment would set the prototype for `__proto__`, and fails on a function's `name`. */
function put(object: object, key: PropertyKey, value: unknown, base: unknown): void {
  if (key === "__proto__" || (base && !Array.isArray(object))) {
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  } else (object as Record<PropertyKey, unknown>)[key] = value;
}

/** `[...head, ...rest[], ...tail]`, where the head may stop early. */
export function arrays(
  head: readonly Values[],
  rest: Values | undefined,
  tail: readonly Values[],
  limits: Limits,
): Values {
  const { minItems = 0, maxItems = Number.POSITIVE_INFINITY, uniqueItems } = limits;
  const fixed = head.length + tail.length;
  if (minItems > maxItems || (!rest && minItems > fixed)) throw new UsageError("no array meets its limits");
  const bounds = { min: Math.max(0, minItems - fixed), max: Math.max(0, maxItems - fixed) };
  const more = rest ? array(rest, { ...bounds, ...(uniqueItems && { distinctBy: jsonKey }) }) : undefined;
  if (more && fixed === 0) return more;

  const required = Math.min(head.length, Math.max(0, minItems - tail.length));
  const longest = Math.min(head.length, maxItems);
  const joined = (first: readonly Values[], then: Gen<unknown[]> | undefined): Gen<unknown[]> =>
    then ? tuple(tuple(...first), then).map(([a, b]) => [...a, ...b]) : tuple(...first);
  let ending = longest === head.length ? more : undefined;
  if (tail.length > 0) ending = tuple(ending ?? tuple(), tuple(...tail)).map(([a, b]) => [...a, ...b]);
  for (let i = longest - 1; i >= required; i--) ending = branching([tuple(), joined([head[i]], ending)], [1, 2]);
  const all = joined(head.slice(0, required), ending);
  return uniqueItems || fixed > maxItems ? all.filter((items) => fits(items, limits)) : all;
}

/** Arguments that the constructor throws on make no instance, so others are tried, as by a filter. */
export function instances(name: string, classOf: () => unknown, lists: Gen<unknown[]>): Values {
  const origin = new Error();
  return new Gen(INSTANCE, lists.size, (source) => {
    const Class = classOf() as new (...args: unknown[]) => object;
    if (typeof Class !== "function")
      throw new UsageError(`The class ${name} is declared, but its module does not export it.`);
    const start = source.length;
    for (let attempt = 1; ; attempt++) {
      const args = source.draw(lists);
      try {
        const instance = new Class(...args);
        // Private fields cannot be printed, but the call that filled them can.
        if (source.observer && args.length > 0 && Object.keys(instance).length === 0) {
          printers.set(instance, () =>
            group(
              `new ${name}(`,
              args.map((arg) => layOut(arg)),
              ")",
            ),
          );
        }
        return instance;
      } catch (thrown) {
        if (thrown instanceof Discard || thrown instanceof UsageError) throw thrown;
        if (!source.retry(start, attempt)) throw new Discard("limit", `the constructor of ${name}`, origin);
      }
    }
  });
}
