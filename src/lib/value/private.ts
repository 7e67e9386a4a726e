import { currentCase } from "../base/current.js";

/** The declaration of a field such as `#cents;` or `#cents = 0`, and not of a method. */
const PRIVATE_FIELD = /(?<!static)[\s;{}]#[\p{ID_Start}$_][\p{ID_Continue}$]*\s*[;=}\n]/u;
const known = new WeakMap<object, boolean>();

/** Whether the instances of a prototype have #private fields, which only the text of their class can tell. */
export function hasPrivateFields(prototype: object | null): boolean {
  if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return false;
  if (!known.has(prototype)) {
    const type: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    const declares = typeof type === "function" && PRIVATE_FIELD.test(Function.prototype.toString.call(type));
    known.set(prototype, declares || hasPrivateFields(Object.getPrototypeOf(prototype)));
  }
  return known.get(prototype) as boolean;
}

/** Warns that instances are being compared without their private fields, if they have any. */
export function warnOfPrivateFields(prototype: object | null, advice: string): void {
  if (!hasPrivateFields(prototype)) return;
  const name = prototype?.constructor.name || "a class";
  currentCase()?.warn(
    "privateState",
    `Instances of ${name} that differ only in #private fields are taken as equal. ${advice}`,
  );
}
