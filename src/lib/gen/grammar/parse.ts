import { UsageError } from "../../base/usage.js";
import { show } from "../../value/show.js";

/** The right-hand side of a rule. */
export type Expression =
  | { readonly type: "text"; readonly text: string }
  | { readonly type: "pattern"; readonly pattern: RegExp }
  | { readonly type: "name"; readonly name: string }
  | { readonly type: "sequence" | "either"; readonly parts: readonly Expression[] }
  | { readonly type: "repeat"; readonly body: Expression; readonly min: number; readonly max: number };

const BLANK = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const NAME = /<([^<>\n]+)>|([\p{L}_][\p{L}\d_-]*)/uy;
const HEAD = new RegExp(`(?:${NAME.source})\\s*(?:::=|[=:])`, "uy");
const TEXT = /"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'/y;
const COUNT = /[?*+]|\{(\d+)(,?)(\d*)\}/y;
const CLASS = /\[(?:[^\]\\\n]|\\.)+\]/;
/** Classes that touch are one token, with their counts. */
const CLASSES = new RegExp(`(?:${CLASS.source}(?:${COUNT.source})?)+`, "y");
const PATTERN = new RegExp(`/((?:${CLASS.source}|[^/\\\\[\\n]|\\\\.)+)/([isuv]*)`, "y");
const ESCAPE = /\\(?:x([\da-f]{2})|u([\da-f]{4})|u\{([\da-f]{1,5}|10[\da-f]{4})\}|(.))/gi;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", 0: "\0", "\\": "\\", '"': '"', "'": "'" };

/** The rules of a grammar in EBNF, in the order written. */
export function parseGrammar(text: string): Map<string, Expression> {
  return new Parser(text).rules();
}

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  rules(): Map<string, Expression> {
    const rules = new Map<string, Expression>();
    do {
      const [, bracketed, bare] = this.take(HEAD) ?? this.fail('expected a rule, such as name = "a" | other');
      const name = bracketed ?? bare;
      if (rules.has(name)) this.fail(`${name} is defined twice`);
      rules.set(name, this.either());
      this.take(/;/y);
    } while (!this.take(/$/y));
    return rules;
  }

  private either(): Expression {
    this.take(/\|/y);
    const parts = [this.sequence()];
    while (this.take(/\|/y)) parts.push(this.sequence());
    return parts.length === 1 ? parts[0] : { type: "either", parts };
  }

  private sequence(): Expression {
    const parts: Expression[] = [];
    for (let atom = this.atom(); atom; atom = this.atom()) parts.push(this.counted(atom));
    if (parts.length === 0) this.fail('expected a name, "text", /pattern/, [class] or (group); write "" for nothing');
    return parts.length === 1 ? parts[0] : { type: "sequence", parts };
  }

  private counted(body: Expression): Expression {
    const [sign, least, comma, most] = this.take(COUNT) ?? [];
    if (!sign) return body;
    const min = Number(least ?? sign === "+");
    const max = sign === "?" ? 1 : least && !comma ? min : Number(most || Number.POSITIVE_INFINITY);
    if (min > max) this.fail(`${sign} is out of order`);
    return { type: "repeat", body, min, max };
  }

  private atom(): Expression | undefined {
    if (this.peek(HEAD)) return undefined;
    const name = this.take(NAME);
    if (name) return { type: "name", name: name[1] ?? name[2] };
    const text = this.take(TEXT);
    if (text) return { type: "text", text: this.unescape(text[1] ?? text[2]) };
    const pattern = this.take(PATTERN);
    if (pattern) return this.pattern(pattern[1], pattern[2]);
    const [classes] = this.take(CLASSES) ?? [];
    if (classes) return this.classes(classes);
    if (!this.take(/\(/y)) return undefined;
    const group = this.either();
    return this.take(/\)/y) ? group : this.fail("expected )");
  }

  private classes(source: string): Expression {
    // In other dialects these are optional parts and code points, and as classes they would quietly test other text.
    const [, word] = /^\[(\w+)\]$/.exec(source) ?? [];
    const isRule = word !== undefined && new RegExp(`\\b${word}\\s*[=:]`).test(this.text);
    if (isRule || /^\[(?: .+ |(["']).+\1.*|<\w+>.*)\]$|#x[\dA-F]/.test(source)) {
      this.fail(
        `${source} would be a class of characters. For an optional part write (…)?, and for a class /${source}/`,
      );
    }
    return this.pattern(source, /\\[pPu]\{|[\ud800-\udfff]/.test(source) ? "u" : "");
  }

  private pattern(source: string, flags: string): Expression {
    try {
      return { type: "pattern", pattern: new RegExp(`^(?:${new RegExp(source, flags).source})$`, flags) };
    } catch (error) {
      return this.fail((error as Error).message);
    }
  }

  private unescape(text: string): string {
    return text.replace(ESCAPE, (whole, byte, unit, point, char) =>
      char === undefined
        ? String.fromCodePoint(Number.parseInt(byte ?? unit ?? point, 16))
        : (ESCAPES[char] ?? this.fail(`${whole} is not an escape`)),
    );
  }

  /** The next token, if it is of this kind. */
  private peek(token: RegExp): RegExpExecArray | null {
    BLANK.lastIndex = this.at;
    BLANK.test(this.text);
    this.at = BLANK.lastIndex;
    token.lastIndex = this.at;
    return token.exec(this.text);
  }

  private take(token: RegExp): RegExpExecArray | null {
    const match = this.peek(token);
    this.at += match?.[0].length ?? 0;
    return match;
  }

  private fail(problem: string): never {
    const line = this.text.slice(0, this.at).split("\n").length;
    const rest = this.text.slice(this.at, this.at + 20).split("\n")[0];
    throw new UsageError(`gen.grammar: line ${line}${rest && `, before ${show(rest)}`}: ${problem}.`);
  }
}
