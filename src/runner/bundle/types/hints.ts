const USUAL_CALL = /\bgen\s*\.\s*(of|register)\s*<|\b(property|prove)\s*\.\s*auto\b/;
const ANY_CALL =
  /(?<!Array\.)\b(of|register)<|\.auto\s*[(.]|\{[^{}]*\b(of|register|auto)\b[^{}]*\}\s*=\s*(gen|property|prove)\b/;

/** Errs towards yes, but only in a file that has to do with tests: a library's own `of<T>` is common. */
export function mayDerive(path: string, text: string): boolean {
  const isAboutTests = text.includes("proptest") || /\.(prop|test|spec)\.\w+$/.test(path);
  return USUAL_CALL.test(text) || (isAboutTests && ANY_CALL.test(text));
}
