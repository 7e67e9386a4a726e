import type { Nesting } from "../base/current.js";
import { UsageError } from "../base/usage.js";
import { type CaseOptions, Context } from "../case/context.js";
import { errorOf, reportConcealed } from "../case/fault.js";
import { describeIdleExpect } from "../case/idle-expect.js";
import { printedOf, StyleTracker } from "../case/style-tracker.js";
import { summarise, Transcript } from "../case/transcript.js";
import type { Source } from "../choice/source.js";
import { fingerprint, hash } from "../value/hash.js";
import { keepOriginal } from "../value/originals.js";
import type { Definition } from "./definition.js";
import { Execution } from "./execution.js";
import { planExhaustive } from "./exhaustive.js";
import type { CaseReport, PropertyInfo } from "./result.js";
import { plainSettings } from "./settings.js";
import { entriesOf } from "./warnings.js";

/** Makes single cases of one property, runs them and describes them. */
export class Property extends Execution {
  /** Names this property's random cases. */
  readonly stream: string;
  readonly info: PropertyInfo;
  private readonly gens: Definition["gens"];

  constructor(declared: Definition) {
    const { file, name, expectation, mustProve } = declared;
    const { gens, runs } = planExhaustive(declared.gens, declared.settings);
    const settings = { ...declared.settings, runs };
    super({ ...declared, gens, settings });
    this.gens = gens;
    this.stream = `${settings.seed}\n${file}\n${name}`;
    this.info = {
      file,
      name,
      sizes: gens.map((gen) => gen.size),
      examples: settings.examples?.length ?? 0,
      expectation,
      mustProve,
      isExhaustive: declared.gens.some((gen) => gen.exhausts),
      settings: plainSettings(settings),
      unchecked: describeIdleExpect(declared.body),
    };

    const wrong = settings.examples?.findIndex((example) => example.length !== gens.length) ?? -1;
    if (wrong >= 0) {
      throw new UsageError(`examples[${wrong}] must hold one value for each generator, ${gens.length} in all.`);
    }
  }

  /** A copy that can run a case while this one runs another. The journal cannot hold two, so its inputs go unnoted. */
  fork(): Property {
    const listener = this.listener && { ...this.listener, onInput: undefined };
    return Object.assign(Object.create(Property.prototype), this, { listener, current: undefined });
  }

  /** Two calls of `check` may also run side by side, which cannot be told from one within the other. */
  nest(): Nesting | undefined {
    const t = this.current;
    if (!t || this.info.name === "") return undefined;
    t.nested ??= { runs: 0, isSampled: false };
    const { nested } = t;
    return {
      seed: hash(`${this.stream}\n${fingerprint(t.source.since(0))}\n${nested.runs++}`) >>> 1,
      noteSampled: () => {
        nested.isSampled = true;
      },
    };
  }

  /** Makes a case's arguments, without running its body. */
  prepare(source: Source, options: CaseOptions): Context {
    const t = new Context(source, options);
    this.current = t;
    try {
      const args = this.drawArguments(source, t.example, 1);
      if (t.transcript !== undefined) printArguments(t.transcript, source, args.slice(0, -1));
      args[args.length - 1] = t;
      t.args = args;
    } catch (thrown) {
      t.caught(thrown, "generator threw");
    }
    return t;
  }

  /** A case's arguments and then its draws, untouched by its body. */
  inputsOf(t: Context, transcript?: Transcript, choices?: number[]): unknown[] {
    return t.rebuild((source) => this.drawArguments(source, t.example), transcript, choices);
  }

  report(t: Context): CaseReport {
    // Only a `StyleTracker` can print where `show` and `hidden` apply.
    const live = t.source.observer || !t.source.hasStyles ? t.transcript : undefined;
    const values = live ?? new Transcript();
    if (!live) this.inputsOf(t, values);
    values.readState((copy) => this.inputsOf(t, copy));
    const { inputs, entries, output } = (t.transcript ?? values).print(values);
    const { secrets } = values;
    const errors = (t.faults ?? []).slice(0, 20).map((fault) => reportConcealed(fault, secrets));
    const given = inputs.length > 0 ? ` Input: ${summarise({ inputs })}` : "";
    const said = entriesOf({ ...values.warnings, ...t.warnings }).map(([kind, text]) => [
      kind,
      secrets.conceal(text) + given,
    ]);
    const { status, signature, waitedMs } = t;
    return {
      status,
      case: t.case,
      signature,
      inputs,
      entries,
      errors,
      output,
      warnings: Object.fromEntries(said),
      waitedMs,
    };
  }

  /** Throws the usage error that ended a case, if one did, without the hidden values that it may quote. */
  throwIfMisused(t: Context): void {
    if (!(t.interruption instanceof UsageError)) return;
    const values = new Transcript();
    this.inputsOf(t, values);
    const { message, stack = "" } = t.interruption;
    const concealed = values.secrets.conceal(message);
    throw Object.assign(t.interruption, { message: concealed, stack: stack.replace(message, () => concealed) });
  }

  /** Hands a case to one of the user's callbacks. */
  notify(callback: "onCase" | "onFailure" | "onFinalFailure", t: Context): unknown {
    if (callback === "onCase") return this.settings.onCase?.(this.inputsOf(t));
    return this.settings[callback]?.(this.inputsOf(t), errorOf(t.faults?.[0]));
  }

  /** `spare` empty places are left at the end, which is cheaper than growing the list for `t`. */
  private drawArguments(source: Source, example: number | undefined, spare = 0): unknown[] {
    if (example !== undefined) return [...this.exampleAt(source, example), ...new Array(spare)];
    const { gens } = this;
    const args = new Array<unknown>(gens.length + spare);
    for (let i = 0; i < gens.length; i++) args[i] = source.draw(gens[i]);
    return args;
  }

  private exampleAt(source: Source, example: number): readonly unknown[] {
    const values = this.settings.examples?.[example];
    if (!values) throw new UsageError(`This case is examples[${example}], which the property no longer has.`);
    source.hasStyles = true;
    const { observer } = source;
    if (observer instanceof StyleTracker)
      for (const [i, value] of values.entries()) observer.example(this.gens[i], value, source);
    return values.map(keepOriginal);
  }
}

function printArguments(transcript: Transcript, source: Source, values: readonly unknown[]): void {
  for (const [i, value] of values.entries()) transcript.input("argument", printedOf(source, value, i));
}
