import { LONGEST_TIMER } from "../../../lib/base/clock.js";
import { UsageError } from "../../../lib/base/usage.js";
import { replaying } from "../../../lib/choice/replay.js";
import { Traits } from "../../../lib/choice/traits.js";
import { Builder } from "../../../lib/derive/build.js";
import { emptinessOf } from "../../../lib/derive/heights.js";
import { partial } from "../../../lib/derive/partial.js";
import type { Id, Shape } from "../../../lib/derive/shape.js";
import { branching, constant } from "../../../lib/gen/choice.js";
import { array, tuple } from "../../../lib/gen/collections.js";
import { Gen } from "../../../lib/gen/gen.js";
import { int } from "../../../lib/gen/integers.js";
import { group, type Layout, wrap } from "../../../lib/value/layout.js";
import { layOut, printers } from "../../../lib/value/show.js";
import type { Operation, Usage } from "./comparison.js";
import { unknowns } from "./unknown.js";

const CALLBACK = new Traits();
const MAX_ANSWERS = 8;
/** The most calls on the result of the first, and on the result of each of those. */
const MAX_CALLS = [30, 2];
const FAILS = branching([constant(false), constant(true)], [15, 1]);
const WAIT: Operation = { kind: "wait", args: -1, next: [] };
const WAITS = int(1, LONGEST_TIMER).map((ms): Call => ({ operation: WAIT, args: [ms], next: [] }));

/** What one call of a callback gives, unless it throws or rejects. */
type Answer = [value: unknown, fails: boolean];

/** An operation with its arguments, and the calls to make on its result. */
export interface Call {
  operation: Operation;
  args: unknown[];
  next: Call[];
}

export type CallListener = (callback: string, args: unknown[]) => void;

/** Each generated callback's name in reports. */
export const callbackNames = new WeakMap<object, string>();

/** Makes the calls of a case for one version. Equal choices give equal calls, each with that version's classes. */
export class Inputs {
  readonly calls: Gen<Call>;
  /** Why some of the operations are left out. */
  private readonly refusals = new Set<string>();
  private readonly builder: Builder;
  private readonly made = new Map<Operation[], Gen<Call> | undefined>();
  private listener: CallListener | undefined;
  private callbacks = 0;
  /** How many callbacks are having their answers drawn. */
  private depth = 0;

  constructor({ shapes, operations }: Usage, given: readonly (() => unknown)[]) {
    const links = [...given];
    const isEmpty = emptinessOf(shapes);
    const madeBy = (values: Gen<unknown>): Shape => ({ kind: "custom", link: links.push(() => () => values) - 1 });
    const unknown = madeBy(unknowns());
    const own = shapes.map((shape): Shape => {
      if (shape.kind === "unknown") return unknown;
      if (shape.kind !== "builtIn" || shape.name !== "Function") return shape;
      const [result] = shape.parts;
      return isEmpty[result] ? { kind: "union", options: [result] } : madeBy(this.callback(result, shape.arity));
    });
    this.builder = new Builder(own, links, (path, why) => `${path.replace(/^\[(\d+)\]/, argumentName)}: ${why}`);
    const calls = this.anyOf(operations, 0);
    if (!calls) {
      const advice = "Give it another type, or call gen.register<T>(generator) in one of the config's setupFiles.";
      throw new UsageError(`Cannot generate ${[...this.refusals][0]}. ${advice}`);
    }
    this.calls = this.refusals.size > 0 ? partial(calls) : calls;
  }

  /** Fresh values for these choices. `listener` hears each call of a callback among them. */
  replay(choices: readonly number[], listener: CallListener): Call {
    [this.listener, this.callbacks] = [listener, 0];
    return replaying(choices).draw(this.calls);
  }

  private anyOf(operations: Operation[], level: number): Gen<Call> | undefined {
    if (!this.made.has(operations)) {
      const options = operations.flatMap((operation) => this.callOf(operation, level) ?? []);
      this.made.set(operations, options.length > 1 ? branching(options) : options[0]);
    }
    return this.made.get(operations);
  }

  private callOf(operation: Operation, level: number): Gen<Call> | undefined {
    try {
      const lists = this.builder.root(operation.args, "") as Gen<unknown[]>;
      const further = this.anyOf(operation.next, level + 1);
      if (!further) return lists.map((args) => ({ operation, args, next: [] }));
      const sequences = partial(array(branching([further, WAITS], [5, 1]), { max: MAX_CALLS[level] }));
      return tuple(lists, sequences).map(([args, next]) => ({ operation, args, next }));
    } catch (thrown) {
      if (!(thrown instanceof UsageError)) throw thrown;
      this.refusals.add(operation.member ? `for .${operation.member}() ${thrown.message}` : thrown.message);
      return undefined;
    }
  }

  /** It gives its answers in turn. `gen.func` draws them while the code runs, and so could serve only one version. */
  private callback(result: Id, arity: number | undefined): Gen<unknown> {
    let output: Gen<unknown> | undefined;
    let lists: Gen<Answer[]> | undefined;
    return new Gen(CALLBACK, Number.POSITIVE_INFINITY, (source) => {
      output ??= this.builder.root(result, "the result of a callback");
      lists ??= array(tuple(output, FAILS), { min: 1, max: MAX_ANSWERS });
      const { listener } = this;
      const name = `callback ${++this.callbacks}`;
      let answers: Answer[] | undefined;
      // A type whose methods return that type would have no end, so the deeper callbacks give the simplest value.
      try {
        if (this.depth++ < 2) answers = source.draw(lists);
      } finally {
        this.depth--;
      }
      let calls = 0;
      const callback = (...args: unknown[]): unknown => {
        listener?.(name, args.slice(0, arity));
        answers ??= [[replaying([]).draw(output as Gen<unknown>), false]];
        const [value, fails] = answers[calls++ % answers.length];
        if (fails && value instanceof Promise) return Promise.reject(new Error());
        if (fails) throw new Error();
        return value;
      };
      callbackNames.set(callback, name);
      printers.set(callback, () => layOutAnswers(answers));
      return callback;
    });
  }
}

function argumentName(_: string, index: string): string {
  return `argument ${Number(index) + 1}`;
}

function layOutAnswers(answers: readonly Answer[] | undefined): Layout {
  if (!answers) return "() => { /* the simplest value */ }";
  const functions = answers.map(([value, fails]) => {
    if (fails) return value instanceof Promise ? "() => Promise.reject(new Error())" : "() => { throw new Error(); }";
    return Object(value) === value ? wrap("() => (", layOut(value), ")") : wrap("() => ", layOut(value));
  });
  if (functions.length === 1) return functions[0];
  const next = `[i++ % ${answers.length}]`;
  if (answers.some(([, fails]) => fails)) return group("((i) => () => [", functions, `]${next}())(0)`);
  return wrap("((i) => () => ", layOut(answers.map(([value]) => value)), `${next})(0)`);
}

/** One call as source text, after the text of what it is made on. */
export function layOutCall(target: string, { operation: { kind, member }, args }: Call): Layout {
  if (kind === "wait") return `await sleep(${args[0]})`;
  const callee = member === undefined ? target : `${target}.${member}`;
  const list = args.map((arg) => layOut(arg));
  return kind === "set" ? wrap(`${callee} = `, list[0]) : group(`${kind === "new" ? "new " : ""}${callee}(`, list, ")");
}
