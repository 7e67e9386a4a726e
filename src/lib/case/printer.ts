import { ReplaySource } from "../choice/replay.js";
import type { Drawable, Style } from "../choice/source.js";
import { DEFAULT_SIZE, RandomSource } from "../random/provider.js";
import type { Layout } from "../value/layout.js";
import type { Secrets } from "../value/secrets.js";
import { layOut, printers } from "../value/show.js";

/** One value that was drawn. */
interface Drawn {
  value: unknown;
  /** What is printed in its place: the value itself, unless `show` or `hidden` reaches into it. */
  face: unknown;
  hasSecret: boolean;
}

function standIn(print: () => Layout): object {
  const face = {};
  printers.set(face, print);
  return face;
}

export const HIDDEN = standIn(() => "undefined /* hidden */");

/** The kinds whose values come out of the user's code, so that nothing says where their parts went. */
const COMPUTED = new Set(["map", "custom", "combine"]);

/**
 * Replays a case and works out how to print each value. A primitive cannot carry its generator's
 * style, so the style is followed from the draw that made it up through the collections that hold it.
 */
export class Narrator extends ReplaySource {
  override readonly isNarrating = true;
  private parts: Drawn[] = [];
  private style: Style | undefined;
  private readonly faces = new Map<unknown, unknown>();

  constructor(
    choices: readonly number[],
    private readonly secrets: Secrets,
  ) {
    super(choices);
  }

  override draw<T>(gen: Drawable<T>): T {
    const siblings = this.parts;
    this.parts = [];
    try {
      const value = gen.generate(this);
      const { parts, style } = this;
      this.style = undefined;
      const hasSecret = style === "hidden" || parts.some((part) => part.hasSecret);
      const face = style ? this.styled(value, style) : this.composed(gen.kind, value, parts, hasSecret);
      if (!Object.is(face, value) && Object(value) === value) this.faces.set(value, face);
      siblings.push({ value, face, hasSecret });
      return value;
    } finally {
      this.parts = siblings;
    }
  }

  override restyle(style: Style): void {
    this.style = style;
  }

  /** No draw tells which part of an example is hidden, so all of it is if any part could be. */
  override given(gen: Drawable<unknown>, value: unknown): void {
    const styles = new StyleFinder(gen).styles;
    const hasSecret = styles.includes("hidden");
    const style = hasSecret ? "hidden" : gen.kind === "styled" ? styles.at(-1) : undefined;
    this.parts.push({ value, face: style ? this.styled(value, style) : value, hasSecret });
  }

  override faceOf(value: unknown, index = -1): unknown {
    const drawn = this.parts.at(index);
    return drawn && Object.is(drawn.value, value) ? drawn.face : value;
  }

  private styled(value: unknown, style: Style): unknown {
    if (style === "hidden") {
      this.secrets.add(value);
      return HIDDEN;
    }
    const { length } = this;
    let text = "undefined /* its show function threw */";
    try {
      text = String(style(value));
    } catch {
      // The case stands, however it is printed.
    }
    // Calling a generated function makes choices, which the case itself did not make.
    this.rewind(length);
    return standIn(() => this.secrets.conceal(text));
  }

  private composed(kind: string, value: unknown, parts: Drawn[], hasSecret: boolean): unknown {
    if (parts.every((part) => Object.is(part.face, part.value))) return value;
    const collection = refill(kind, value, parts);
    if (collection) return collection;
    const last = parts[parts.length - 1];
    const isPassedOn = !COMPUTED.has(kind) && Object.is(last.value, value);
    if (isPassedOn && !parts.some((part) => part.hasSecret && part !== last)) return last.face;
    if (hasSecret && Object(value) !== value) this.secrets.add(value);
    if (hasSecret) return HIDDEN;
    const layout = layOut(value, this.faces);
    return standIn(() => layout);
  }
}

const SAMPLES_FOR_STYLES = 100;

/** Samples a generator to learn which styles it applies. The outermost comes last. */
class StyleFinder extends RandomSource {
  readonly styles: Style[] = [];

  constructor(gen: Drawable<unknown>) {
    super("styles", DEFAULT_SIZE);
    for (let index = 0; index < SAMPLES_FOR_STYLES; index++) {
      this.begin(index, 0);
      try {
        this.draw(gen);
      } catch {
        // A generator that throws is reported when a case meets it.
      }
    }
  }

  override restyle(style: Style): void {
    this.styles.push(style);
  }
}

/** A copy of a collection, with the face of each part in that part's place. */
function refill(kind: string, value: unknown, parts: Drawn[]): object | undefined {
  const faces = parts.map((part) => part.face);
  const pairs = (): [Drawn, unknown][] => parts.flatMap((key, i) => (i % 2 === 0 ? [[key, faces[i + 1]]] : []));
  // Stand-ins must not merge as keys do.
  const apart = ({ face }: Drawn): unknown => (face === HIDDEN ? standIn(() => layOut(face)) : face);
  switch (kind) {
    case "array":
    case "tuple":
      return faces;
    case "set":
      return new Set(parts.map(apart));
    case "entries":
      return new Map(pairs().map(([key, face]) => [apart(key), face]));
    case "mapBy": {
      const keys = [...(value as Map<unknown, unknown>).keys()];
      const isInSight = (i: number): boolean => !parts[i].hasSecret || Object.values(faces[i] ?? {}).includes(keys[i]);
      return new Map(faces.map((face, i) => [isInSight(i) ? keys[i] : apart({ ...parts[i], face: HIDDEN }), face]));
    }
    case "dictionary":
      return Object.fromEntries(
        pairs().map(([key, face], i) => [key.hasSecret ? `<hidden ${i + 1}>` : key.value, face]),
      );
    case "record": {
      // An optional field that is absent was drawn, but is not there.
      let next = 0;
      const faceOf = (field: unknown): unknown => {
        while (!Object.is(parts[next].value, field)) next++;
        return faces[next++];
      };
      return Object.fromEntries(Object.entries(value as object).map(([key, field]) => [key, faceOf(field)]));
    }
    default:
      return undefined;
  }
}
