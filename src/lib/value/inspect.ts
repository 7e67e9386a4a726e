import { render } from "./layout.js";
import { abridge, withRuns } from "./long-strings.js";
import { layOut } from "./show.js";
import { readState } from "./state.js";
import { splitPrint } from "./tokens.js";

const MAX_STATE = 600;
/** How deep an instance's state is printed, and how many instances within it are read in turn. */
const MAX_DEPTH = 4;
const MAX_NESTED = 20;

/** What an instance tells of its private state, on one line. */
export function describeState(instance: object): string {
  let left = MAX_NESTED;
  const describe = (value: object, outer: readonly unknown[]): string => {
    const prototype = Object.getPrototypeOf(value);
    // A getter such as `negated` gives new instances without end.
    if (outer.includes(prototype) || left-- < 0) return "…";
    const stateOf = (inner: object): string => describe(inner, [...outer, prototype]);
    const parts = readState(value).map(({ name, value }) => {
      const print = render(layOut(value, { stateOf, depth: MAX_DEPTH }), Number.POSITIVE_INFINITY);
      return name === undefined ? print : `${name}: ${print}`;
    });
    return uncommented(abridge(parts.join(", "), MAX_STATE));
  };
  return describe(instance, []);
}

/** Comments do not nest, so those within one get parentheses. */
function uncommented(print: string): string {
  const parts = splitPrint(print);
  return parts.map((part, i) => (i % 2 === 1 && part.startsWith("/* ") ? `(${part.slice(3, -3)})` : part)).join("");
}

/** `show`, with the private state of instances. It runs their getters, so it is not for a case that is under way. */
export function inspect(value: unknown, width = Number.POSITIVE_INFINITY, depth?: number): string {
  return render(layOut(value, { stateOf: describeState, depth }), width);
}

/**
 * A value as a report prints it: a JavaScript expression on one line. An instance with private state
 * is followed by a comment with what its getters, `toString` and iterator give.
 */
export function show(value: unknown): string {
  return withRuns(inspect(value));
}
