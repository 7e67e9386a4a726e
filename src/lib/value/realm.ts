// Jest runs tests in a realm of their own, while Node's modules and native addons make their arrays, maps and errors in
// the outer one. Here both count alike.

/** A value's prototype. For a built-in object of another realm, that of the same built-in here. */
export function prototypeOf(value: object): object | null {
  const prototype = Object.getPrototypeOf(value);
  if (prototype === null || value instanceof Object) return prototype;
  const type = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  const isBuiltIn = typeof type === "function" && Function.prototype.toString.call(type).includes("[native code]");
  return (isBuiltIn && Reflect.get(globalThis, type.name)?.prototype) || prototype;
}

/** `instanceof` for a built-in class, across realms. */
export function isA<T extends object>(value: object, type: { prototype: T; new (): T }): value is T {
  if (value instanceof Object) return value instanceof type;
  const prototype = prototypeOf(value);
  return prototype === type.prototype || prototype instanceof type;
}
