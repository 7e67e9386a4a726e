import { checkOptions } from "./arguments.js";
import { record } from "./collections.js";
import { FLOAT_OPTIONS, type FloatOptions, float } from "./floats.js";
import type { Gen } from "./gen.js";

/** The options of `gen.complex`. Those of `gen.float` hold for both parts. */
export interface ComplexOptions extends FloatOptions {
  /** Options for the real part alone, which override the others. */
  re?: FloatOptions;
  /** Options for the imaginary part alone, which override the others. */
  im?: FloatOptions;
}

/** A complex number. Shrinks towards 0. */
export function complex(options?: FloatOptions): Gen<{ re: number; im: number }>;
export function complex(options?: ComplexOptions): Gen<{ re: number; im: number }>;
export function complex(options: ComplexOptions = {}): Gen<{ re: number; im: number }> {
  checkOptions("gen.complex", options, [...FLOAT_OPTIONS, "re", "im"]);
  const { re = {}, im = {}, ...shared } = options;
  checkOptions("gen.complex: re", re, FLOAT_OPTIONS);
  checkOptions("gen.complex: im", im, FLOAT_OPTIONS);
  return record({ re: float({ ...shared, ...re }), im: float({ ...shared, ...im }) });
}
