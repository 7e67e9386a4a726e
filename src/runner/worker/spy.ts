/** A function that behaves as `real` does, and calls `note` after each call. */
export function spy<F extends (...args: never[]) => unknown>(
  real: F,
  note: (args: Parameters<F>, result: ReturnType<F>) => void,
): F {
  return new Proxy(real, {
    apply(target, self, args) {
      const result = Reflect.apply(target, self, args);
      note(args as Parameters<F>, result);
      return result;
    },
  });
}
