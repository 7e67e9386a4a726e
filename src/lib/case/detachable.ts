/**
 * Makes methods work apart from their object, as in `({ draw }) => …`. Each is bound when it is read,
 * so that a case pays nothing for the methods that it does not use.
 */
export function makeDetachable<T extends object>(prototype: T, methods: Partial<Record<keyof T, true>>): void {
  for (const name of Object.keys(methods)) {
    const method = Reflect.get(prototype, name) as (...args: unknown[]) => unknown;
    Object.defineProperty(prototype, name, {
      get(this: T) {
        return method.bind(this);
      },
    });
  }
}
