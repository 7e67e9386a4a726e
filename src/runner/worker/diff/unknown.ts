import { builtIn } from "../../../lib/derive/built-ins.js";
import { bigint } from "../../../lib/gen/bigints.js";
import { oneOf, pick, weighted } from "../../../lib/gen/choice.js";
import { array, tuple } from "../../../lib/gen/collections.js";
import { float } from "../../../lib/gen/floats.js";
import type { Gen } from "../../../lib/gen/gen.js";
import { bool, int } from "../../../lib/gen/integers.js";
import { dictionary, map, set } from "../../../lib/gen/keyed.js";
import { recursive } from "../../../lib/gen/recursive.js";
import { string } from "../../../lib/gen/text.js";
import { wrap } from "../../../lib/value/layout.js";
import { layOut, printers } from "../../../lib/value/show.js";

/** The values that code which takes anything tells apart first. */
const COMMON = [undefined, null, false, true, 0, "", 1, -0, Number.NaN];
/** Few, so that two objects, or an object and a path, often share one. */
const KEYS = ["a", "b", "0", "length", "constructor", "__proto__"];

/** Values for `unknown` and `any`. Unlike `gen.anything`, they are not only data, since such code asks what it got. */
export function unknowns(): Gen<unknown> {
  const primitive = oneOf(bool(), int(), float(), string(), bigint());
  const exotic = oneOf(
    ...["Date", "RegExp", "Error", "Uint8Array"].map((name) => builtIn(name, [], {})),
    pick(["a", "b"]).map((name) => Symbol(name)),
    primitive.map((value) => Object(value)),
    primitive.map(returning),
    tuple(pick(["valueOf", "toString", "toJSON"]), primitive).map(([name, value]) => ({ [name]: returning(value) })),
  );
  const leaf = weighted([3, pick(COMMON)], [4, primitive], [2, exotic]);
  const keys = oneOf(pick(KEYS), string());
  return recursive<unknown>(leaf, (self) =>
    weighted(
      [4, array(self)],
      [4, dictionary(keys, self)],
      [1, dictionary(keys, self).map((object) => Object.setPrototypeOf(object, null))],
      [1, set(self)],
      [1, map(self, self)],
    ),
  );
}

/** Unlike those of a callback, its calls are not compared. */
function returning(value: unknown): () => unknown {
  const action = (): unknown => value;
  printers.set(action, () => wrap("() => ", layOut(value)));
  return action;
}
