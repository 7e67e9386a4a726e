import { UsageError } from "../../base/usage.js";
import { Reference, Referent } from "../../choice/references.js";
import { Traits } from "../../choice/traits.js";
import { invalid } from "../../gen/arguments.js";
import { noteChoice, type RunningCase } from "./running.js";

const PICK = new Traits({ isSingle: true, isIndex: true });
/** Bugs tend to need several steps on one thing, so a random pick is often the newest, or the last one again. */
const FAVOUR = 0.25;

/** Things that earlier steps made, for later steps to use. Iterating gives them oldest first. */
export interface Pool<T> extends Iterable<T> {
  /** How many things it holds. */
  readonly size: number;
  /** Puts a thing in. The report names it by the current step. */
  add(thing: T): void;
  /** Draws one of the things, which stays in the pool. Skips the step if there is none. */
  pick(label?: string): T;
  /** Draws one of the things, and removes it. Skips the step if there is none. */
  take(label?: string): T;
}

interface Member<T> {
  readonly id: number;
  readonly name: string;
  readonly thing: T;
}

/** @internal */
export function pool<T>(t: RunningCase, args: readonly unknown[]): Pool<T> {
  if (args.length > 0) throw new UsageError("t.pool takes no argument. Put things in with add.");
  const members: Member<T>[] = [];
  let lastId = -1;

  function draw(method: string, label: string | undefined): Member<T> {
    t.expectRunning(`pool().${method}`);
    if (label !== undefined && typeof label !== "string") throw invalid(method, "its label", "a string", label);
    if (members.length === 0) t.discard();
    const { source } = t;
    const ids = members.map(({ id }) => id);
    try {
      t.options.beforeDraw?.(ids.length, label ?? "a pool");
      source.steer((random) => {
        const favourite = random.chance(0.5) ? ids.length - 1 : ids.indexOf(lastId);
        return [favourite >= 0 && random.chance(2 * FAVOUR) ? favourite : random.below(ids.length)];
      });
      source.open(PICK);
      const member = members[source.choose(new Reference(ids))];
      source.close();
      lastId = member.id;
      noteChoice(t, "pick", member.name, label);
      return member;
    } catch (thrown) {
      // Noted here as well, because the body may catch it.
      t.caught(thrown);
      throw thrown;
    }
  }

  function putBack(member: Member<T>): void {
    members.splice(members.findLastIndex(({ id }) => id < member.id) + 1, 0, member);
  }

  return {
    get size() {
      return members.length;
    },
    add(thing) {
      t.expectRunning("pool().add");
      const id = t.step.root.things++;
      t.source.choose(new Referent(id));
      members.push({ id, name: t.step.nameNext(), thing });
    },
    pick: (label) => draw("pick", label).thing,
    take(label) {
      const member = draw("take", label);
      members.splice(members.indexOf(member), 1);
      t.step.undo ??= [];
      t.step.undo.push(() => putBack(member));
      return member.thing;
    },
    [Symbol.iterator]: () => members.map(({ thing }) => thing)[Symbol.iterator](),
  };
}
