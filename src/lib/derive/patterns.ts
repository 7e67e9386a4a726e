import { Discard } from "../choice/discard.js";
import { LAST_CODE } from "../gen/regex/charset.js";
import { compile } from "../gen/regex/pattern.js";
import { type Tester, testerOf } from "../gen/regex/tester.js";

const testers = new Map<string, Tester>();

/** JSON Schema reads patterns as Unicode, but many are written with escapes that only the older syntax allows. */
export function expressionOf(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return new RegExp(pattern);
  }
}

/** Never hangs, however the pattern backtracks. A string that takes too long to judge discards its case. */
export function matches(pattern: string, text: string): boolean {
  let test = testers.get(pattern);
  if (!test) {
    const expression = expressionOf(pattern);
    test = testerOf(expression, compile(expression, LAST_CODE));
    testers.set(pattern, test);
  }
  const isMatch = test(text, "thorough");
  if (isMatch === undefined) throw new Discard("limit", `the pattern ${pattern}, which takes too long to test`);
  return isMatch;
}
