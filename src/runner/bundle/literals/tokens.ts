// Splits JavaScript or TypeScript into tokens, without a parser: loading one would take longer than many a run does.
// It never fails. JSX text, or a pattern after `)`, may be misread, which costs no more than a few literals.

export interface Token {
  kind: "string" | "number" | "pattern" | "name" | "sign";
  /** Of a string or a part of a template, what lies between the delimiters. */
  text: string;
  start: number;
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//;
const STRING = /"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*"|'[^'\\\n]*(?:\\[\s\S][^'\\\n]*)*'/;
const NUMBER = /(?:0[box][\da-f_]+|(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:e[+-]?\d+)?)n?/;
const NAME = /[#\w$\xaa-\ufdff]+/;
const SIGN = /[=!]==?|=>|[<>]+=?|\.\.\.|\S/;
const TOKEN = new RegExp(
  `${COMMENT.source}|(${STRING.source})|(${NUMBER.source})|(${NAME.source})|${SIGN.source}`,
  "gi",
);
const PATTERN = /\/(?![>*])(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/[a-z]*/y;
/** The text of a template, up to its end or its next `${`. */
const TEMPLATE = /([^`\\$]*(?:(?:\\[\s\S]|\$(?!\{))[^`\\$]*)*)(`|\$\{)?/y;
const KEYWORD = /^(return|case|typeof|in|of|else|yield|await|throw|new)$/;

export function tokensOf(code: string): Token[] {
  const tokens: Token[] = [];
  /** For each open brace, whether it is a template's. */
  const braces: boolean[] = [];
  const matchAt = (expression: RegExp, start: number): RegExpExecArray | null => {
    expression.lastIndex = start;
    const match = expression.exec(code);
    if (match) TOKEN.lastIndex = expression.lastIndex;
    return match;
  };
  for (let match = matchAt(TOKEN, 0); match; match = TOKEN.exec(code)) {
    const { 0: text, index: start } = match;
    if (match[3]) tokens.push({ kind: "name", text, start });
    else if (match[2]) tokens.push({ kind: "number", text, start });
    else if (match[1]) tokens.push({ kind: "string", text: text.slice(1, -1), start });
    else if (text === "`" || (text === "}" && braces.pop())) {
      const { 1: part, 2: end } = matchAt(TEMPLATE, start + 1) as RegExpExecArray;
      if (text === "}") tokens.push({ kind: "sign", text, start });
      tokens.push({ kind: "string", text: part, start });
      if (end !== "${") continue;
      braces.push(true);
      tokens.push({ kind: "sign", text: "{", start });
    } else if (text[0] !== "/" || text.length === 1) {
      const before = tokens.at(-1);
      const pattern = text === "/" && !endsValue(before) && before?.text !== "<" && matchAt(PATTERN, start);
      if (text === "{") braces.push(false);
      tokens.push(pattern ? { kind: "pattern", text: pattern[0], start } : { kind: "sign", text, start });
    }
  }
  return tokens;
}

/** Whether a `/` or a `-` after this token stands between two operands. */
export function endsValue(token: Token | undefined): boolean {
  if (token?.kind === "sign") return ")]}".includes(token.text);
  return token !== undefined && !(token.kind === "name" && KEYWORD.test(token.text));
}

const ESCAPE = /\\(?:u\{0*(10[\da-f]{4}|[\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2})|(\r\n|[\s\S]))/gi;
const ESCAPED: Record<string, string> = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", 0: "\0" };

/** The value of a string token. */
export function unescaped({ text }: Token): string {
  return text.replace(ESCAPE, (_, long, unit, byte, char) => {
    if (char === undefined) return String.fromCodePoint(Number.parseInt(long ?? unit ?? byte, 16));
    return ESCAPED[char] ?? (char.endsWith("\n") ? "" : char);
  });
}
