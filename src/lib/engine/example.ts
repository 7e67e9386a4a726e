import type { Context } from "../case/context.js";
import { HiddenDetector } from "../case/style-tracker.js";
import { replaying } from "../choice/replay.js";
import { isLate } from "../value/layout.js";
import { layOut, show } from "../value/show.js";
import { isWritable } from "../value/writable.js";
import type { Property } from "./property.js";
import type { CaseReport } from "./result.js";

/** The source of an entry for `examples` that runs this case, if there is such a thing. */
export function exampleOf(property: Property, t: Context, { inputs }: CaseReport): string | undefined {
  const args = t.args?.slice(0, -1) ?? [];
  // An example gives the arguments, and has no say in what the body draws.
  if (args.length === 0 || args.length < inputs.length || t.example !== undefined) return undefined;
  if (t.source.hasStyles) return unstyledExample(property, t);
  return args.every((arg) => isWritable(arg)) ? `[${inputs.join(", ")}]` : undefined;
}

/** What `show` prints need not be source, so the arguments are made again and printed plainly, unless one is hidden. */
function unstyledExample({ definition }: Property, t: Context): string | undefined {
  const observer = new HiddenDetector();
  const source = replaying(t.source.choices(), { observer });
  try {
    const args = definition.gens.map((gen) => source.draw(gen));
    // A generated function that is made again has lost its table.
    return observer.hasFound || isLate(layOut(args)) || !isWritable(args) ? undefined : show(args);
  } catch {
    return undefined;
  }
}
