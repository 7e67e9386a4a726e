const USUAL_CALL = /\bgen\s*\.\s*(of|register)\s*<|\b(property|prove)\s*\.\s*auto\b/;
const ANY_CALL =
  /(?<!Array\.)\b(of|register)<|\.auto\s*[(.]|\{[^{}]*\b(of|register|auto)\b[^{}]*\}\s*=\s*(gen|property|prove)\b/;

/** Errs towards yes, but only in a file that has to do with tests: a library's own `of<T>` is common. */
export function mayDerive(path: string, text: string): boolean {
  const isAboutTests = text.includes("proptest") || isTestFile(path);
  return USUAL_CALL.test(text) || (isAboutTests && ANY_CALL.test(text));
}

/** Errs towards yes, but is not misled by the tags of a doc comment. */
export function mayDecorate(text: string): boolean {
  return /(^|[(,;}]|\{\s|\bexport|\bdefault|\*\/)\s*@[\w$(]/m.test(text);
}

export function isTestFile(path: string): boolean {
  return /\.(prop|test|spec)\.\w+$/.test(path);
}
