import { Branches } from "../choice/domain.js";
import { Gen } from "./gen.js";
import { productOf } from "./size.js";

const PLAIN_OR_NULL = new Branches(2, [3, 1]);

/** An option of the generators of objects. */
export interface PrototypeOptions {
  /** Whether some objects have no prototype, as from `Object.create(null)`. None do by default. */
  nullPrototype?: boolean;
}

/** `objects` must make a new object each time. The choice of its prototype follows its own choices, in its span. */
export function withPrototypes<T extends object>(objects: Gen<T>, { nullPrototype }: PrototypeOptions): Gen<T> {
  if (!nullPrototype) return objects;
  return new Gen(objects.traits, productOf([objects, PLAIN_OR_NULL]), (source) => {
    const object = objects.generate(source);
    return source.choose(PLAIN_OR_NULL) === 0 ? object : Object.setPrototypeOf(object, null);
  });
}
