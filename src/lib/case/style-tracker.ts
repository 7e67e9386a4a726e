import { type Drawable, type Observer, Source } from "../choice/source.js";
import type { Style, Traits } from "../choice/traits.js";
import { DEFAULT_SIZE, RandomProvider } from "../random/provider.js";
import { NEVER_CALLED } from "../value/calls.js";
import { type Layout, late, render, wrap } from "../value/layout.js";
import { originalOf } from "../value/originals.js";
import type { Secrets } from "../value/secrets.js";
import { layOut, printers } from "../value/show.js";
import { type Drawn, hiddenValue, standIn } from "../value/stand-in.js";
import { comment } from "../value/tokens.js";
import type { Transcript } from "./transcript.js";

const MUTATED =
  "A constant or an example was changed, and later cases got it so. It is printed as it was written. Copy it in the body.";

/**
 * Watches a case being replayed, and works out how to print each value. A primitive cannot carry its generator's
 * style, so the style is followed from the draw that made it up through the collections that hold it.
 */
export class StyleTracker implements Observer {
  private parts: Drawn[] = [];
  private readonly standIns = new Map<unknown, unknown>();

  private readonly secrets: Secrets;

  constructor(private readonly transcript: Transcript) {
    this.secrets = transcript.secrets;
  }

  draw<T>(gen: Drawable<T>, source: Source): T {
    const siblings = this.parts;
    this.parts = [];
    try {
      const value = gen.generate(source);
      const { parts } = this;
      const { style } = gen.traits;
      const hasSecret = style === "hidden" || parts.some((part) => part.hasSecret);
      const isGenerated = typeof value === "function" && printers.has(value);
      const within = parts.flatMap((part) => part.functions ?? []);
      let printed = style ? this.styled(value, style, source) : this.composed(gen.traits, value, parts, hasSecret);
      if (gen.traits.isComputed && !hasSecret && within.length > 0) printed = this.withCalls(printed, within);
      if (!Object.is(printed, value) && Object(value) === value) this.standIns.set(value, printed);
      siblings.push({ value, printed, hasSecret, functions: isGenerated ? [printed] : within });
      return value;
    } finally {
      this.parts = siblings;
    }
  }

  /** Takes an example in place of a value from `gen`. No draw tells which part is hidden, so all is if any could be. */
  example(gen: Drawable<unknown>, value: unknown, source: Source): void {
    const hasSecret = mayHide(gen);
    const style = hasSecret ? "hidden" : gen.traits.style;
    this.parts.push({ value, printed: style ? this.styled(value, style, source) : this.asWritten(value), hasSecret });
  }

  printed(value: unknown, index = -1): unknown {
    const drawn = this.parts.at(index);
    return drawn && Object.is(drawn.value, value) ? drawn.printed : value;
  }

  /** A constant or an example is one object for all cases, so making it again does not undo what a body did to it. */
  private asWritten(value: unknown): unknown {
    const original = originalOf(value);
    if (original === undefined) return value;
    this.transcript.warnings = { mutation: MUTATED };
    return standIn(() => original);
  }

  private styled(value: unknown, style: Style, source: Source): unknown {
    if (style === "hidden") {
      this.secrets.add(value);
      return hiddenValue();
    }
    const { length } = source;
    let text = "undefined /* its show function threw */";
    try {
      text = String(style(value));
    } catch {
      // The case stands, however it is printed.
    }
    // Calling a generated function makes choices, which the case itself did not make.
    source.rewind(length);
    return standIn(() => this.secrets.conceal(text));
  }

  private composed({ reprint, isComputed }: Traits, value: unknown, parts: Drawn[], hasSecret: boolean): unknown {
    if (parts.every((part) => Object.is(part.printed, part.value))) return this.asWritten(value);
    if (reprint) return reprint(parts, value as never);
    const last = parts[parts.length - 1];
    const isPassedOn = !isComputed && Object.is(last.value, value);
    if (isPassedOn && !parts.some((part) => part.hasSecret && part !== last)) return last.printed;
    if (hasSecret && Object(value) !== value) this.secrets.add(value);
    if (hasSecret) return hiddenValue();
    const layout = layOut(value, { standIns: this.standIns, stateOf: this.transcript.stateOf });
    return standIn(() => layout);
  }

  /** A function of the user's may wrap generated ones, which only their tables tell of. */
  private withCalls(printed: unknown, functions: readonly unknown[]): unknown {
    const onOneLine = (layout: Layout): string => render(layout, Number.POSITIVE_INFINITY);
    const layout = layOut(printed, { stateOf: this.transcript.stateOf });
    if (!/\bfunction [\w$]*\(\) \{\}/.test(onOneLine(layout))) return printed;
    const annotated = late(() => {
      const text = onOneLine(layout);
      const tables = functions.map((each) => onOneLine(layOut(each))).filter((table) => !text.includes(table));
      const called = tables.filter((table) => table !== NEVER_CALLED);
      return called.length > 0 ? wrap("", layout, comment(`calls ${called.join(" and ")}`)) : layout;
    });
    return standIn(() => annotated);
  }
}

/** What to print for `value`, which was the source's latest draw, or the one at `index`. */
export function printedOf(source: Source, value: unknown, index?: number): unknown {
  return source.observer ? source.observer.printed(value, index) : value;
}

/** Watches draws, to learn whether any part of their values is hidden. */
export class HiddenDetector implements Observer {
  hasFound = false;

  draw<T>(gen: Drawable<T>, source: Source): T {
    this.hasFound ||= gen.traits.style === "hidden";
    return gen.generate(source);
  }

  printed(value: unknown): unknown {
    return value;
  }
}

const SAMPLES = 100;

function mayHide(gen: Drawable<unknown>): boolean {
  const observer = new HiddenDetector();
  const provider = new RandomProvider("styles", DEFAULT_SIZE);
  const source = new Source(provider, { observer });
  for (let index = 0; index < SAMPLES && !observer.hasFound; index++) {
    try {
      provider.begin(source, index).draw(gen);
    } catch {
      // A generator that throws is reported when a case meets it.
    }
  }
  return observer.hasFound;
}
