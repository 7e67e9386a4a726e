import assert from "node:assert/strict";
import { runInThisContext } from "node:vm";
import { type Gen, gen, property } from "proptest";
import { isSamePrint } from "../../src/lib/value/compare.js";
import { show } from "../../src/lib/value/show.js";

const evaluate = (text: string): unknown => runInThisContext(`(${text})`);
const anyText = gen.string({ chars: gen.oneOf(gen.char(), gen.char(0xd800, 0xdfff), gen.char('\\"u{}0a\n\u2028')) });
const width = gen.oneOf(gen.constant(Number.POSITIVE_INFINITY), gen.int(1, 80));

const leaf = gen.oneOf(
  gen.anything({ maxDepth: 0 }),
  anyText,
  anyText.map(Symbol.for),
  gen.pick([Symbol.iterator, Symbol.toStringTag]),
  gen.oneOf(gen.float(), gen.bool(), gen.bigint(), anyText).map(Object),
  gen.oneOf(gen.typedArray(Float32Array), gen.typedArray(BigInt64Array), gen.typedArray(Int16Array)),
  gen.bytes().map((bytes) => Buffer.from(bytes)),
  gen.bytes().map((bytes) => new DataView(bytes.buffer)),
  gen.combine(gen.pick([Error, TypeError, RangeError]), anyText, (Class, message) => new Class(message)),
  anyText.map((text) => new RegExp(text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "g")),
);
const key = gen.oneOf(
  anyText,
  gen.pick(["__proto__", "constructor", "length", "0", "self", Symbol.for("key"), Symbol.match]),
);
const few = { max: 4 };
const value = gen.recursive<unknown>(
  leaf,
  (self) =>
    gen.oneOf(
      gen.array(self, few),
      gen.dictionary(key, self, few),
      gen.dictionary(key, self, few).map((fields) => Object.setPrototypeOf(fields, null)),
      gen.dictionary(gen.oneOf(gen.int(0, 4), gen.pick(["index", "a b"])), self, few).map((x) => Object.assign([], x)),
      gen.dictionary(gen.pick(["code", "cause"]), self).map((fields) => Object.assign(new Error("no"), fields)),
      self.map((cause) => new Error("no", { cause })),
      gen.set(self, few),
      gen.map(self, self, few),
    ),
  { maxDepth: 3 },
);

property("evaluating a printed value gives it back, at any width", value, width, (original, columns) => {
  assert.deepEqual(evaluate(show(original, columns)), original);
});

const tagged = gen.pick(["Date", "URL", "DataView", "RegExp", "Promise", "Number", "ArrayBuffer", "HTMLElement"]);

property("an object that only calls itself a built-in is printed as what it is", tagged, (tag) => {
  const impostor = { [Symbol.toStringTag]: tag };
  assert.deepEqual(evaluate(show(impostor)), impostor);
});

/** Up to four containers, each of which may hold any of the others, or itself. */
const tangle: Gen<unknown> = gen.custom((draw) => {
  const makers = [() => [], () => ({}), () => new Map(), () => new Set()];
  const nodes: object[] = draw(gen.array(gen.pick(makers), { min: 1, max: 4 })).map((make) => make());
  const part = gen.pick([null, 1, ...nodes]);
  for (const node of nodes) {
    for (const [i, [name, held]] of draw(gen.array(gen.tuple(part, part), { max: 2 })).entries()) {
      if (node instanceof Map) node.set(name, held);
      else if (node instanceof Set) node.add(held);
      else Reflect.set(node, i, held);
    }
  }
  return nodes[0];
});

property("a value that holds itself comes back with the same cycles, in the same order", tangle, (original) => {
  const unroll = (part: unknown, ancestors: unknown[]): unknown => {
    if (Object(part) !== part) return part;
    if (ancestors.includes(part)) return `ancestor ${ancestors.indexOf(part)}`;
    const parts =
      part instanceof Map ? [...part].flat() : part instanceof Set ? [...part] : Object.values(part as object);
    return [part?.constructor.name, ...parts.map((each) => unroll(each, [...ancestors, part]))];
  };
  assert.deepEqual(unroll(evaluate(show(original)), []), unroll(original, []));
});

property("a print holds nothing that a terminal would hide or obey", value, (original) => {
  assert.doesNotMatch(show(original), /[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/u);
});

property("prints are the same whichever characters an engine sees fit to escape", anyText, anyText, (a, b, t) => {
  const spell = (char: string): string =>
    char > "\x7f" && t.draw(gen.bool()) ? `\\u{${char.codePointAt(0)?.toString(16)}}` : char;
  const respelt = Array.from(show(a), spell).join("");
  assert.ok(isSamePrint(show(a), respelt));
  assert.equal(isSamePrint(show(b), respelt), a === b);
});
