import { charsMatching } from "./charset.js";

const AS_EMOJI = "\ufe0f";
const JOINER = "\u200d";

/** The properties of strings that have members which `emojiCandidates` does not think of. */
export const PARTLY_KNOWN = /^RGI_Emoji(_ZWJ_Sequence|_Tag_Sequence)?$/;

let candidates: string[] | undefined;

/** Sequences shaped like emoji. An engine cannot list a property of strings, but it can say which of these are in it. */
export function emojiCandidates(): readonly string[] {
  if (candidates) return candidates;
  const emoji = having("Emoji");
  const bases = having("Emoji_Modifier_Base");
  const tones = having("Emoji_Modifier");
  const letters = having("Regional_Indicator");
  const tags = (region: string): string =>
    String.fromCodePoint(0x1f3f4, ...Array.from(region, (letter) => 0xe0000 + letter.charCodeAt(0)), 0xe007f);
  candidates = [
    ...joined(emoji, [AS_EMOJI]),
    ...joined([..."#*0123456789"], [`${AS_EMOJI}\u20e3`]),
    ...joined(letters, letters),
    ...joined(bases, tones),
    ...["gbeng", "gbsct", "gbwls"].map(tags),
    ...joined(bases, ["", AS_EMOJI, ...tones], [JOINER], ["\u2640", "\u2642"], [AS_EMOJI]),
    ...joined(["\u{1f468}", "\u{1f469}", "\u{1f9d1}"], [JOINER], emoji, ["", AS_EMOJI]),
  ];
  return candidates;
}

function having(property: string): string[] {
  return charsMatching(`\\p{${property}}`, "u").flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i)),
  );
}

function joined(...parts: string[][]): string[] {
  return parts.reduce((heads, tails) => heads.flatMap((head) => tails.map((tail) => head + tail)));
}
