import { printers } from "./show.js";
import { tagOf } from "./tag.js";

const MAX_DEPTH = 200;
/** The kinds of object whose print holds all of their state. */
const TAGS =
  /^(Object|\w*Array|ArrayBuffer|DataView|Map|Set|Date|RegExp|Error|URL|URLSearchParams|Number|String|Boolean|BigInt)$/;

/** The objects among `printers` whose print only describes them, and is not source. */
export const described = new WeakSet<object>();

/** Whether a value's print, run as source, gives a value that behaves in the same way. A closure's does not. */
export function isWritable(value: unknown): boolean {
  const seen = new Set<unknown>();
  function visit(part: unknown, depth: number): boolean {
    if (described.has(part as object)) return false;
    if (Object(part) !== part || printers.has(part as object) || seen.has(part)) return true;
    const tag = tagOf(part);
    if (!TAGS.test(tag) || depth > MAX_DEPTH) return false;
    if (ArrayBuffer.isView(part) || tag.startsWith("URL")) return true;
    // A class of the user's may have private state, and may not be in scope.
    const type = Object.getPrototypeOf(part)?.constructor;
    if (type && Reflect.get(globalThis, type.name) !== type) return false;
    seen.add(part);
    const fields = Object.values(Object.getOwnPropertyDescriptors(part)).filter(({ enumerable }) => enumerable);
    const members = part instanceof Map || part instanceof Set ? [...part] : [];
    return (
      fields.every((field) => "value" in field && visit(field.value, depth + 1)) &&
      members.every((member) => visit(member, depth + 1))
    );
  }
  try {
    return visit(value, 0);
  } catch {
    // A proxy may throw at any look.
    return false;
  }
}
