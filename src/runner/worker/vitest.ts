/** Vitest 3 cannot be imported, not even for its `expect`, unless it finds the state of one of its own workers. */
export function prepareForVitest(url: string): void {
  if (!/\/node_modules\/vitest[^/]*\/dist\/index\.js$/.test(url) || "__vitest_worker__" in globalThis) return;
  const state = { environment: { name: "node" }, config: {}, providedContext: {} };
  Object.defineProperty(globalThis, "__vitest_worker__", { value: state, configurable: true, writable: true });
}
