import type { SourceModule, Transformed } from "../transform.js";
import { mayDerive } from "./hints.js";
import { rewrite, type Surroundings } from "./rewrite.js";

/** The transform behind `gen.of`, `gen.register` and `property.auto`. Only a file that uses one loads the compiler. */
export async function deriveTypes(
  { path, text }: Pick<SourceModule, "path" | "text">,
  surroundings: Surroundings = {},
): Promise<Transformed | undefined> {
  return mayDerive(path, text) ? rewrite(path, text, surroundings) : undefined;
}
