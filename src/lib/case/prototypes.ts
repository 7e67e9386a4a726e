import { clip } from "../value/text.js";

// Notices what a case does to the built-in prototypes, and undoes it.

const BUILT_INS = [
  Object,
  Array,
  Function,
  String,
  Number,
  Boolean,
  BigInt,
  Symbol,
  Date,
  RegExp,
  Error,
  Map,
  Set,
  WeakMap,
  WeakSet,
  Promise,
  ArrayBuffer,
  Uint8Array,
];
// Taken now, since the code under test may overwrite them.
const { ownKeys, getOwnPropertyDescriptor, defineProperty, deleteProperty, setPrototypeOf } = Reflect;

/** A field of a built-in prototype that has been added, or overwritten with what is no function. */
export interface PrototypeChange {
  name: string;
  /** A function or an accessor, which is what a polyfill adds. */
  isFunction: boolean;
  undo(): void;
  redo(): void;
}

/** Those of one prototype. `data` repeats the ones that hold a value, in a form that is quick to compare. */
interface Fields {
  descriptors: Map<PropertyKey, PropertyDescriptor>;
  data: { key: PropertyKey; value: unknown }[];
}

/** Inherits from both prototypes that a key such as "__proto__" reaches in parsed data. */
const PROBE: object = Object.create(Array.prototype);
let accepted: Fields[] = [];
let acceptedKeys = 0;

/** Takes the prototypes as they stand, with whatever modules and hooks have added. */
export function acceptPrototypes(): void {
  if (accepted.length > 0 && BUILT_INS.every(isUnchanged)) return;
  accepted = BUILT_INS.map(({ prototype }) => fieldsOf(prototype));
  acceptedKeys = countInheritedKeys();
}

/** Quick enough for every case, and so sees only enumerable fields of `Object.prototype` and `Array.prototype`. */
export function hasNewInheritedKeys(): boolean {
  return countInheritedKeys() !== acceptedKeys;
}

export function prototypeChanges(): PrototypeChange[] {
  if (accepted.length === 0 || BUILT_INS.every(isUnchanged)) return [];
  return BUILT_INS.flatMap(({ name, prototype }, i) => {
    return ownKeys(prototype).flatMap((key) => {
      const [before, after] = [accepted[i].descriptors.get(key), descriptorOf(prototype, key)];
      const isFunction = !("value" in after) || typeof after.value === "function";
      // A method that is replaced by another is a spy.
      if (before && (isFunction || Object.is(before.value, after.value))) return [];
      return {
        name: `${name}.prototype${typeof key === "string" ? `.${key}` : `[${String(key)}]`}`,
        isFunction,
        undo: () => void (before ? defineProperty(prototype, key, before) : deleteProperty(prototype, key)),
        redo: () => void defineProperty(prototype, key, after),
      };
    });
  });
}

/** Undoes the changes, and gives the warning about them. */
export function undoChanges(changes: readonly PrototypeChange[]): string {
  for (const change of changes) change.undo();
  const names = changes.map(({ name }) => name);
  return `A case polluted a built-in prototype: it set ${clip(names.join(", "), 200)}. Guard against keys such as "__proto__", and load polyfills in a module or a hook.`;
}

function fieldsOf(prototype: object): Fields {
  const all = ownKeys(prototype).map((key) => [key, descriptorOf(prototype, key)] as const);
  const data = all.filter(([, descriptor]) => "value" in descriptor).map(([key, { value }]) => ({ key, value }));
  return { descriptors: new Map(all), data };
}

function isUnchanged({ prototype }: { prototype: object }, i: number): boolean {
  const { descriptors, data } = accepted[i];
  if (ownKeys(prototype).length !== descriptors.size) return false;
  for (const { key, value } of data)
    if (!Object.is(value, (prototype as Record<PropertyKey, unknown>)[key])) return false;
  return true;
}

/** Without a prototype, or a polluted `get` would count as its own. */
function descriptorOf(object: object, key: PropertyKey): PropertyDescriptor {
  const descriptor = getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
  setPrototypeOf(descriptor, null);
  return descriptor;
}

function countInheritedKeys(): number {
  let count = 0;
  for (const _ in PROBE) count++;
  return count;
}
