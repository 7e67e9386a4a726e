import type { SourceModule, Transformed } from "../bundle/transform.js";

const USUAL_CALL = /\bgen\s*\.\s*(of|register)\s*<|\b(property|prove)\s*\.\s*auto\b/;
const ANY_CALL =
  /(?<!Array\.)\b(of|register)<|\.auto\s*[(.]|\{[^{}]*\b(of|register|auto)\b[^{}]*\}\s*=\s*(gen|property|prove)\b/;

/** Errs towards yes, but only in a file that has to do with tests: a library's own `of<T>` is common. */
function mayDerive(path: string, text: string): boolean {
  const isAboutTests = text.includes("proptest") || /\.(prop|test|spec)\.\w+$/.test(path);
  return USUAL_CALL.test(text) || (isAboutTests && ANY_CALL.test(text));
}

/** The transform behind `gen.of`, `gen.register` and `property.auto`. Only a file that uses one loads the compiler. */
export async function deriveTypes({
  path,
  text,
}: Pick<SourceModule, "path" | "text">): Promise<Transformed | undefined> {
  return mayDerive(path, text) ? (await import("./rewrite.js")).rewrite(path, text) : undefined;
}
