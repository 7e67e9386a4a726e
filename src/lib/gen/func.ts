import { IntegerRange } from "../choice/domain.js";
import type { Source } from "../choice/source.js";
import { Traits } from "../choice/traits.js";
import { type Call, layOutCalls } from "../value/calls.js";
import { hash } from "../value/hash.js";
import { contentKey } from "../value/key.js";
import { late } from "../value/layout.js";
import { layOut, printers } from "../value/show.js";
import { expectGen, Gen } from "./gen.js";

const FUNCTION = new Traits();
const CALL = new Traits();

/** A choice that decides nothing. It gives a value a place in the record, which names it and lets it be rolled back. */
export const PLACEHOLDER = new IntegerRange(0, 0);

type Table = Map<unknown, Call & { result: unknown; answer: Gen<unknown>; start: number }>;

const newTables = (): Map<number, Table> => new Map();

/** The table of the function that was made at `position`. A case that is made again has tables of its own. */
function tableAt(source: Source, position: number): Table {
  const tables = source.scope.slot(PLACEHOLDER, newTables);
  const table = tables.get(position) ?? new Map();
  tables.set(position, table);
  return table;
}

/**
 * A pure function: arguments that are equal in content get the same value from `output`.
 * A report prints it as the table of the calls that were made.
 */
export function func<Args extends unknown[] = unknown[], T = unknown>(output: Gen<T>): Gen<(...args: Args) => T> {
  expectGen(output, "gen.func: the output");
  return new Gen(FUNCTION, Number.NaN, (source) => {
    const position = source.length;
    const { scope, owner } = source;
    let salt = 0;
    source.steer((random) => {
      salt = random.bits();
      return undefined;
    });
    source.choose(PLACEHOLDER);
    const table = tableAt(source, position);
    scope.changed(source.length, () => table.clear());
    const afterwards = new Map<unknown, T>();

    const generated = (...args: Args): T => {
      const key = contentKey(args);
      const known = table.get(key);
      if (known) {
        owner?.reuse(known.answer, known.start);
        return known.result as T;
      }
      if (owner ? !owner.ended : source.scope === scope) {
        const answer = answering(output, position, key, args);
        return owner ? owner.drawUnlisted(answer) : source.draw(answer);
      }
      // The case is over and can make no more choices.
      if (!afterwards.has(key)) afterwards.set(key, output.example(hash(String(key), salt) >>> 0));
      return afterwards.get(key) as T;
    };
    printers.set(generated, () => late(() => layOutCalls([...table.values()])));
    return generated;
  });
}

/** Draws the result of one call and enters it in the table. */
function answering<T>(output: Gen<T>, position: number, key: unknown, args: unknown[]): Gen<T> {
  const isPrimitive = args.every((arg) => Object(arg) !== arg);
  // Objects are printed at once, because the body may change them.
  const early = isPrimitive ? undefined : args.map((arg) => layOut(arg));
  const answer: Gen<T> = new Gen(CALL, output.size, (source) => {
    const start = source.length;
    const result = source.draw(output);
    const table = tableAt(source, position);
    const shown = source.observer && layOut(source.observer.printed(result));
    table.set(key, {
      result,
      answer,
      start,
      isPrimitive,
      args: () => early ?? args.map((arg) => layOut(arg)),
      shown: () => shown ?? layOut(result),
    });
    source.scope.changed(source.length, () => table.delete(key));
    return result;
  });
  return answer;
}
