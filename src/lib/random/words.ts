// Text at which programs break. The lists are split when first needed, to keep them out of start-up time.

/** Whole strings that mean something to JavaScript, to a parser or to a file system. Separated by spaces. */
const WORDS = [
  // Keys that a plain object has already, or that give it special behaviour. The worst come twice.
  "__proto__ __proto__ constructor constructor toString valueOf hasOwnProperty prototype length then toJSON",
  // Text that reads as another type.
  "null undefined true false NaN Infinity -Infinity [object\u{e000}Object] [] {} \"\" '' no",
  "0 1 -1 -0 +1 00 01 007 10 1.0 1. .5 0.1 1e3 1e999 0x10 0b1 1_000 1,000 1n 4294967295 9007199254740993",
  "2000-02-29 12:00 1.2.3 127.0.0.1 a@b.c http://a/b?c=d#e",
  // Paths.
  ". .. / // ./a ../a a/ /a a/../b a.b .a a.b.c C:\\ CON ~ * - --",
].join(" ");

/** Characters and short runs that mean something inside a string. Separated by spaces. */
const FRAGMENTS = [
  // Line ends and blanks.
  "\r\n \r\n \r\n \n\n \n\r \u{e000}\u{e000} \u{e000}\n \\\n",
  // Quoting and escapes.
  '"" \'\' \\\\ \\" \\\' \\n \\u \\u0041 \\x "," %20 %25 %2F %zz %00 &amp; &lt; &#39; \u001b[0m \u001b[31m',
  // Templates, replacement patterns and formats.
  // biome-ignore lint/suspicious/noTemplateCurlyInString: this is data
  "$& $$ $1 $` $' $a $( ${ ${a} {{ }} {{a}} {} {0} {a} %s %d %% <% #{",
  // Markup, comments, patterns, paths and operators.
  "<a> </ /> </script> <!-- --> ]]> /* */ // -- ** __ .* [] () [^ (? ../ ./ .. :: :// == => && || ,, ,\u{e000} :\u{e000}",
  // Combining marks, joined emoji, a flag, a skin tone, a keycap, a Hangul syllable in parts, and a final sigma.
  "e\u0301 A\u030a a\u0323\u0307 a\u0307\u0323 i\u0307 👨\u200d👩\u200d👧 🇫🇷 👍🏽 ❤\ufe0f 1\ufe0f\u20e3 \u1112\u1161\u11ab ΑΣ",
].join(" ");

/** Stands for a space within an entry. */
const SPACE = "\u{e000}";

export function codesOf(text: string): number[] {
  const codes: number[] = [];
  for (const char of text) codes.push(char.codePointAt(0) as number);
  return codes;
}

function lazy(make: () => number[][]): () => number[][] {
  let list: number[][] | undefined;
  return () => {
    list ??= make();
    return list;
  };
}

const listOf = (text: string) => lazy(() => text.split(" ").map((entry) => codesOf(entry.replaceAll(SPACE, " "))));

export const words = listOf(WORDS);
export const fragments = listOf(FRAGMENTS);

export const BLANKS = codesOf("    \n\n\n\r\t\t\0\v\f\u0085\u00a0\u2028\u2029\u3000\ufeff\u200b");
/** Quotes, escapes and separators come twice. */
export const PUNCTUATION = codesOf("!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~\"'\\,./-_");
export const ODDITIES = codesOf(
  [
    // Changing case alters the length, or does not come back.
    "ßẞİıſςΣǅŉǰΐﬁµÿ\u212a\u2126\u212b",
    // Digits and signs that are not ASCII, and letters that normalise to others.
    "٣３²½Ａé’“−",
    // Marks, joiners and changes of direction.
    "\u0301\u0308\u200d\u00ad\u202e\u200f\ufe0fאع",
    // The ends of each width in UTF-8 and UTF-16, and the surrogates for an alphabet that has them.
    "\u007f\u0080\u0100\u07ff\u0800\ud7ff\ue000\ufffd\uffff\u{10000}\u{10ffff}\udfff\ud800",
    // Astral characters: an emoji, a digit, a letter with a case, an ideograph.
    "😀𝟘𐐀𠮷",
  ].join(""),
);

/** Control characters that have an escape or a use of their own, and the first and last that have none. */
const CONTROLS = codesOf("\b\u001b\u0001\u001f");
const singles = (test: (code: number) => boolean) =>
  lazy(() => [...new Set([...PUNCTUATION, ...BLANKS, ...CONTROLS, ...ODDITIES])].filter(test).map((code) => [code]));
export const asciiOddities = singles((code) => code < 0x80);
export const otherOddities = singles((code) => code >= 0x80);

/** What goes wrong at the end of a line or a field: what can be cut in two, blanks, and what gets escaped. */
export const breaks = listOf(`😀 é 中 e\u0301 \r\n ${SPACE} \n \\ "`);
