import { afterMicrotasks } from "../base/clock.js";
import { checkOptions } from "../gen/arguments.js";
import * as gen from "../generators.js";
import { drawing } from "./arbitraries/drawing.js";
import type { Arbitrary } from "./arbitrary.js";
import { cloneMethod } from "./clone.js";
import { printedLate, stringify } from "./stringify.js";

/** Surrounds the release of a task, as React's `act` does. */
export type SchedulerAct = (release: () => Promise<void>) => Promise<void>;

/** The option of `scheduler` and `schedulerFor`. */
export interface SchedulerConstraints {
  /** Surrounds the release of every task. */
  act: (release: () => Promise<void>) => Promise<unknown>;
}

/** One step of `scheduleSequence`. */
export type SchedulerSequenceItem<Meta = unknown> =
  (() => Promise<unknown>) | { builder: () => Promise<unknown>; label: string; metadata?: Meta };

/** What became of one task. */
export interface SchedulerReportItem<Meta = unknown> {
  /** "pending" until it has been released. */
  status: "resolved" | "rejected" | "pending";
  /** Which method scheduled it. */
  schedulingType: "promise" | "function" | "sequence";
  /** Counts the tasks from 1, as they are scheduled. */
  taskId: number;
  /** The label that it was given, or the call that made it. */
  label: string;
  /** What was given with it. */
  metadata?: Meta;
  /** Its result or error, as text. */
  outputValue?: string;
}

/** Holds back the results of promises, and releases them one at a time. */
export interface Scheduler<Meta = unknown> {
  /** Settles as `task` does, but only when its turn comes. */
  schedule<T>(task: Promise<T>, label?: string, metadata?: Meta, act?: SchedulerAct): Promise<T>;
  /** Wraps a function so that each call runs at once and has its result scheduled. */
  scheduleFunction<Args extends unknown[], T>(
    fn: (...args: Args) => Promise<T>,
    act?: SchedulerAct,
  ): (...args: Args) => Promise<T>;
  /** Runs steps in order, each in a turn of its own, until one fails. */
  scheduleSequence(
    steps: SchedulerSequenceItem<Meta>[],
    act?: SchedulerAct,
  ): { done: boolean; faulty: boolean; task: Promise<{ done: boolean; faulty: boolean }> };
  /** How many tasks are waiting. */
  count(): number;
  /** Releases one task. It is an error if none is waiting. */
  waitOne(act?: SchedulerAct): Promise<void>;
  /** Releases `count` tasks, and waits for them to be scheduled if need be. */
  waitNext(count: number, act?: SchedulerAct): Promise<void>;
  /** Releases tasks until none is left, those that are scheduled meanwhile included. */
  waitIdle(act?: SchedulerAct): Promise<void>;
  /** The same as `waitIdle`. */
  waitAll(act?: SchedulerAct): Promise<void>;
  /** Releases tasks until `promise` settles, and settles as it does. */
  waitFor<T>(promise: Promise<T>, act?: SchedulerAct): Promise<T>;
  /** The released tasks in their order, and then those that wait. */
  report(): SchedulerReportItem<Meta>[];
}

interface Task<Meta> {
  item: SchedulerReportItem<Meta>;
  act: SchedulerAct;
  /** Settles what the code under test is waiting for. Never rejects. */
  release(): Promise<void>;
}

/** Gives the place of the next task, among the ids of those that wait. */
type Order = (waiting: readonly number[]) => number;

const DELAY = gen.int({ min: 0, max: 99, distribution: "uniform" });

/** A scheduler whose order of release is generated. It shrinks towards first in, first out. */
export function scheduler<Meta = unknown>(constraints?: SchedulerConstraints): Arbitrary<Scheduler<Meta>> {
  checkOptions("fc.scheduler", constraints ?? {}, ["act"]);
  return drawing((draw) => {
    // A task keeps its delay. A fresh roll at each turn would seldom hold one back for long.
    const delays: number[] = [];
    return schedulerWith((waiting) => {
      if (waiting.length === 1) return 0;
      for (const id of waiting) delays[id] ??= draw(DELAY);
      return waiting.reduce((best, id, i) => (delays[id] < delays[waiting[best]] ? i : best), 0);
    }, constraints);
  });
}

/** A scheduler that releases tasks in the order of the given ids. The ids may be those in a template, as a report prints it. */
export function schedulerFor<Meta = unknown>(
  constraints?: SchedulerConstraints,
): (texts: TemplateStringsArray, ...ids: number[]) => Scheduler<Meta>;
export function schedulerFor<Meta = unknown>(ids: number[], constraints?: SchedulerConstraints): Scheduler<Meta>;
export function schedulerFor(first?: number[] | SchedulerConstraints, constraints?: SchedulerConstraints): unknown {
  if (!Array.isArray(first)) return (_: TemplateStringsArray, ...ids: number[]) => schedulerFor(ids, first);
  checkOptions("fc.schedulerFor", constraints ?? {}, ["act"]);
  let turn = 0;
  const order: Order = (waiting) => {
    const id = first[turn++];
    if (waiting.includes(id)) return waiting.indexOf(id);
    const wanted = id === undefined ? "names no task" : `is for task ${id}`;
    throw new Error(`fc.schedulerFor: turn ${turn} ${wanted}, while these are waiting: ${waiting.join(", ")}.`);
  };
  return Object.assign(schedulerWith(order, constraints), { [cloneMethod]: () => schedulerFor(first, constraints) });
}

const directly: SchedulerAct = (release) => release();
/** Lets the code under test run as far as it can, so that which tasks are waiting does not depend on the lengths of promise chains. */
const settle = (): Promise<void> => new Promise(afterMicrotasks);

class TaskQueue<Meta> {
  readonly waiting: Task<Meta>[] = [];
  readonly released: Task<Meta>[] = [];
  private sleepers: (() => void)[] = [];

  constructor(
    private readonly order: Order,
    private readonly act: SchedulerConstraints["act"],
  ) {}

  /** Adds a task. At its turn, it waits for `work` and tells `then` how that ended. */
  add<T>(
    about: Pick<SchedulerReportItem<Meta>, "schedulingType" | "label" | "metadata">,
    work: () => Promise<T>,
    [resolve, reject]: [(value: T) => void, (error: unknown) => void],
    act = directly,
  ): void {
    const item: SchedulerReportItem<Meta> = {
      status: "pending",
      taskId: this.waiting.length + this.released.length + 1,
      ...about,
    };
    const note = (status: "resolved" | "rejected", output: unknown): void => {
      Object.assign(item, { status, outputValue: output === undefined ? undefined : stringify(output) });
    };
    const release = async (): Promise<void> => {
      try {
        const value = await work();
        note("resolved", value);
        resolve(value);
      } catch (error) {
        note("rejected", error);
        reject(error);
      }
    };
    this.waiting.push({ item, act, release });
    this.wake();
  }

  async releaseOne(act = directly): Promise<void> {
    const [task] = this.waiting.splice(this.order(this.waiting.map(({ item }) => item.taskId)), 1);
    this.released.push(task);
    const { act: outermost } = this;
    await outermost(() => act(() => task.act(task.release)));
  }

  /** Releases tasks, and sleeps while there is none, until `isOver`. */
  async releaseUntil(isOver: () => boolean, act?: SchedulerAct): Promise<void> {
    for (await settle(); !isOver(); await settle()) {
      if (this.waiting.length > 0) await this.releaseOne(act);
      else await new Promise<void>((resolve) => this.sleepers.push(resolve));
    }
  }

  wake(): void {
    for (const sleeper of this.sleepers.splice(0)) sleeper();
  }
}

function schedulerWith<Meta>(order: Order, constraints: SchedulerConstraints | undefined): Scheduler<Meta> {
  const queue = new TaskQueue<Meta>(order, constraints?.act ?? directly);

  const hold = <T>(task: Promise<T>, about: Parameters<typeof queue.add>[0], act?: SchedulerAct): Promise<T> => {
    const result = Promise.resolve(task);
    // A rejection is passed on at its turn, and must not count as unhandled before.
    result.catch(() => {});
    return new Promise((resolve, reject) => queue.add(about, () => result, [resolve, reject], act));
  };
  const waitIdle = (act?: SchedulerAct): Promise<void> => queue.releaseUntil(() => queue.waiting.length === 0, act);
  const report = (): SchedulerReportItem<Meta>[] =>
    [...queue.released, ...queue.waiting].map(({ item }) => ({ ...item }));

  const methods: Scheduler<Meta> = {
    schedule: (task, label = "", metadata, act) => hold(task, { schedulingType: "promise", label, metadata }, act),
    scheduleFunction:
      (fn, act) =>
      (...args) => {
        const label = `${fn.name}(${args.map(stringify)})`;
        return hold(fn(...args), { schedulingType: "function", label, metadata: undefined }, act);
      },
    scheduleSequence: (steps, act) => sequence(queue, steps, act),
    count: () => queue.waiting.length,
    async waitOne(act) {
      if (queue.waiting.length === 0) throw new Error("waitOne: no task is scheduled.");
      await queue.releaseOne(act);
    },
    waitNext(count, act) {
      const end = queue.released.length + count;
      return queue.releaseUntil(() => queue.released.length >= end, act);
    },
    waitIdle,
    waitAll: waitIdle,
    async waitFor(promise, act) {
      const result = Promise.resolve(promise);
      let isSettled = false;
      const end = (): void => {
        isSettled = true;
        queue.wake();
      };
      result.then(end, end);
      await queue.releaseUntil(() => isSettled, act);
      return result;
    },
    report,
  };
  return printedLate(methods, () => `fc.schedulerFor()\`${report().map(lineOf).join("")}\``);
}

function sequence<Meta>(
  queue: TaskQueue<Meta>,
  steps: SchedulerSequenceItem<Meta>[],
  act?: SchedulerAct,
): ReturnType<Scheduler["scheduleSequence"]> {
  const state = { done: false, faulty: false };
  const task = new Promise<typeof state>((resolve) => {
    const end = (how: keyof typeof state): void => {
      state[how] = true;
      resolve({ done: state.done, faulty: state.faulty });
    };
    const start = (index: number): void => {
      const step = steps[index];
      const { builder, label, metadata } =
        typeof step === "function" ? { builder: step, label: step.name, metadata: undefined } : step;
      queue.add(
        { schedulingType: "sequence", label, metadata },
        builder,
        [() => goOn(index + 1), () => end("faulty")],
        act,
      );
    };
    const goOn = (index: number): void => (index < steps.length ? start(index) : end("done"));
    goOn(0);
  });
  return Object.assign(state, { task });
}

function lineOf({ taskId, schedulingType, label, status, outputValue }: SchedulerReportItem): string {
  const text = [label || schedulingType, status, outputValue].filter(Boolean).join(" ");
  return `\n  \${${taskId}} ${text.replace(/[`\\]|\$\{/g, "\\$&")}`;
}
