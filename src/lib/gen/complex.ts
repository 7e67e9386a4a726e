import { checkOptions } from "./arguments.js";
import { record } from "./collections.js";
import { FLOAT_OPTIONS, type FloatOptions, float } from "./floats.js";
import type { Gen } from "./gen.js";

/** A complex number. The options are those of `gen.float`, and hold for each part. Shrinks towards 0. */
export function complex(options: FloatOptions = {}): Gen<{ re: number; im: number }> {
  checkOptions("gen.complex", options, FLOAT_OPTIONS);
  const part = float(options);
  return record({ re: part, im: part });
}
