import { type Gen, gen } from "proptest";

export const strings: Gen<string>[] = [
  gen.char("abc"),
  gen.char("a", 0x7a),
  gen.char({ min: "a" }),
  gen.char([["a", "f"], { min: 0x30, max: 0x39 }, /\p{Lu}/u, "_"]),
  gen.string({ chars: "01", maxBytes: 8 }),
  gen.string({ chars: gen.ascii() }),
  gen.stringMatching(/a/, { max: 3 }),
  gen.uuid({ version: 7 }),
];
export const bytes: Gen<Uint8Array>[] = [gen.bytes({ max: 3 }), gen.bytesMatching(/a/)];

// @ts-expect-error A pattern is a RegExp.
gen.stringMatching("a");
// @ts-expect-error It is one character, so it has no length.
gen.ascii({ max: 3 });
// @ts-expect-error Characters are strings.
gen.string({ chars: gen.int() });
