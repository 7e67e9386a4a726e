import { distance } from "fastest-levenshtein";
import { LIMITS_OF } from "../limits.js";
import type { JsonType } from "./rule.js";

const words = (text: string): string[] => text.split(/\s+/);

const ANNOTATIONS = words(`$schema $id id $anchor $comment $defs definitions $vocabulary $dynamicAnchor $recursiveAnchor
  title description default examples example deprecated readOnly writeOnly contentMediaType contentEncoding contentSchema`);
const GENERAL = words("$ref type nullable enum const format allOf anyOf oneOf not if then else");
const ARRAY = words("items prefixItems additionalItems unevaluatedItems contains minContains maxContains");
const OBJECT = words(`properties patternProperties additionalProperties unevaluatedProperties propertyNames required
  dependencies dependentRequired dependentSchemas`);

const about = (type: JsonType | undefined, ...keywords: string[]) => keywords.map((word) => [word, type] as const);

/** Each known keyword, with the type that it is about. */
export const KEYWORDS = new Map([
  ...about("number", ...LIMITS_OF.number),
  ...about("string", "minLength", "maxLength", "pattern"),
  ...about("array", ...LIMITS_OF.array, ...ARRAY),
  ...about("object", ...LIMITS_OF.object, ...OBJECT),
  ...about(undefined, ...GENERAL, ...ANNOTATIONS),
]);

/** These narrow the values, so to ignore them would give invalid ones. */
export const UNSUPPORTED = ["$dynamicRef", "$recursiveRef"];

/** The keyword that an unknown one probably misspells. Stricter than `suggest`, since most are meant as they are. */
export function intendedBy(unknown: string): string | undefined {
  const word = unknown.toLowerCase();
  const letters = (text: string): string => [...text].sort().join("");
  const typos = (keyword: string): number => {
    const known = keyword.toLowerCase();
    const edits = distance(word, known);
    return edits === 2 && letters(word) === letters(known) ? 1 : edits;
  };
  const near = [...KEYWORDS.keys()].filter((each) => typos(each) <= (each.length < 4 ? 0 : each.length < 8 ? 1 : 2));
  return near.sort((a, b) => typos(a) - typos(b))[0];
}
