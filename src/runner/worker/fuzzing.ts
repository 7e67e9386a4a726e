import { PROBES, probes } from "../../lib/guided/probes.js";

// A worker loads this only when it is given an instrumented bundle.

export { fuzz } from "../../lib/guided/fuzz.js";

/** Makes ready for an instrumented bundle to be loaded. */
export function installProbes(): void {
  if (!(PROBES in globalThis)) Object.defineProperty(globalThis, PROBES, { value: probes });
  probes.changeBundle();
}
