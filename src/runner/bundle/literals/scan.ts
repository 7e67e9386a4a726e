import type { PlacedLiteral } from "../../../lib/guided/dictionary.js";
import type { Literal } from "../../../lib/random/literals.js";
import { endsValue, type Token, unescaped } from "./tokens.js";

const MAX_LITERALS = 30_000;
const MAX_WORD = 64;
/** A constant is listed again only if it is not among so many before it. */
const RECENT = 12;

/** Methods that look for their first argument, and functions that compare their first two. */
export const SEARCHES =
  /^(startsWith|endsWith|includes|indexOf|lastIndexOf|split|replace(All)?|localeCompare|equals|compare)$/;
export const COMPARES = /^(is|compare|timingSafeEqual|(is|not)?(deep)?(strict)?equals?)$/i;
const LOOKS_UP = /^(has|hasOwn|hasOwnProperty|get|test|exec|match|matchAll|search)$/;
const COMPARISON = /^([=!]==?|[<>]=?|case|in)$/;
const LENGTH = /^(length|size|byteLength|len)$/;
/** Calls whose arguments are messages, the names of modules or settings, or the names that the bundler gives. */
const IGNORED_CALL = /Error$|^(require|import|__name|console|configure|defineConfig)$/;
/** Calls that make generators or declare tests. Their names, bounds and settings are not the code under test. */
const TEST_CALL = /^(property|prove|suite|test|it|describe|check|runProperty|gen|fc)$/;

/** What holds between a pair of brackets. */
interface Scope {
  /** Which literals count. */
  takes: "all" | "compared" | "none";
  owner?: string;
  /** Whether these are the arguments of a call that looks for them. */
  isSought?: boolean;
  /** Whether the brackets are braces. Elsewhere a name before a colon is a parameter with a type, and no key. */
  isBraced?: boolean;
}

const NO_TOKEN: Token = { kind: "sign", text: ";", start: 0 };

/** The constants of a module, in order. The `site` of each is the `start` of its token. */
export function literalsIn(tokens: readonly Token[]): PlacedLiteral[] {
  const collector = new LiteralCollector(tokens);
  for (let at = 0; at < tokens.length && collector.literals.length < MAX_LITERALS; at++) collector.visit(at);
  return collector.literals;
}

class LiteralCollector {
  readonly literals: PlacedLiteral[] = [];
  private readonly scopes: Scope[] = [];
  private scope: Scope = { takes: "all" };
  /** The constants in the value of each variable, such as a table of keywords. They count as near each use of it. */
  private readonly tables = new Map<string, { members: PlacedLiteral[] }>();
  private filling: { members: PlacedLiteral[]; depth: number } | undefined;
  private at = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  visit(at: number): void {
    this.at = at;
    const token = this.tokens[at];
    const { kind, text } = token;
    if (kind === "sign") this.sign(text);
    else if (kind === "name") this.name(text);
    else if (kind === "string") this.string(token);
    else if (kind === "number") this.number(text);
    else this.add({ pattern: text.slice(1, text.lastIndexOf("/")), flags: text.slice(text.lastIndexOf("/") + 1) });
  }

  private peek(offset: number): Token {
    return this.tokens[this.at + offset] ?? NO_TOKEN;
  }

  /** The sign or name at an offset. The text of a string could be taken for one. */
  private word(offset: number): string {
    const { kind, text } = this.peek(offset);
    return kind === "string" ? "" : text;
  }

  private sign(text: string): void {
    if (text === "(" || text === "[" || text === "{") {
      this.scopes.push(this.scope);
      this.scope = text === "(" ? this.call() : { ...this.scope, isSought: false, isBraced: text === "{" };
      if (text === "[") this.bytes();
    } else if (text === ")" || text === "]" || text === "}") {
      this.scope = this.scopes.pop() ?? this.scope;
      if (this.filling && this.filling.depth > this.scopes.length) this.filling = undefined;
    } else if ((text === ";" || text === ",") && this.filling?.depth === this.scopes.length) this.filling = undefined;
  }

  private call(): Scope {
    let first = -1;
    while (this.word(first - 1) === "." && this.peek(first - 2).kind === "name") first -= 2;
    const [head, callee] = [this.word(first - 1) === "." ? "" : this.word(first), this.word(-1)];
    const { takes, owner } = this.scope;
    if (takes === "none" || IGNORED_CALL.test(head)) return { takes: "none" };
    if (!TEST_CALL.test(head)) return { takes, owner, isSought: isSearch(callee) || COMPARES.test(callee) };
    const hasTitle = /^(property|prove)$/.test(head) && this.peek(1).kind === "string" && this.word(2) === ",";
    return { takes: "compared", owner: hasTitle ? unescaped(this.peek(1)) : owner };
  }

  private name(text: string): void {
    const [before, after] = [this.word(-1), this.word(1)];
    // Without semicolons, the next statement ends a value.
    if (this.filling?.depth === this.scopes.length && endsValue(this.peek(-1)) && text !== "as")
      this.filling = undefined;
    // A name may be a key of the input, or of a table that the input is looked up in.
    if (before === ".") {
      const isField = after !== "(" && this.word(-2) !== "this" && !TEST_CALL.test(this.word(-2));
      if (isField && text !== "length") this.add(text, "none");
    } else if (after === ":" && this.scope.isBraced && (before === "{" || before === ",")) this.add(text, "none");
    else if (after === "=") this.define(text, 2);
    else if (after === ":" && before === "const") this.define(text, this.pastType());
    else {
      const table = this.tables.get(text);
      if (table?.members.length) this.add(table.members.length > 1 ? table : table.members[0].value);
    }
  }

  /** The offset of the value in `const name: Type = value`. */
  private pastType(): number {
    let offset = 2;
    while (!/^(;|>*=)$/.test(this.word(offset)) && offset < MAX_WORD) offset++;
    return offset + 1;
  }

  private define(name: string, offset: number): void {
    if (this.filling) return;
    const { kind, text } = this.peek(offset);
    const isCall = text === "new" || this.word(offset + 1) === "(" || text === "Object";
    // The bundler wraps each module in a call.
    const isData =
      kind === "name" ? isCall && !/^(function|async|__\w+)$/.test(text) : kind !== "sign" || "[{-".includes(text);
    if (!isData) return void this.tables.delete(name);
    this.filling = { members: [], depth: this.scopes.length };
    this.tables.set(name, { members: this.filling.members });
  }

  /** A table of keywords is often one string that gets split. */
  private string(token: Token): void {
    if (/^(from|import|typeof)$/.test(this.word(-1)) || this.word(-3) === "typeof" || token.text === "use strict")
      return;
    const text = unescaped(token);
    if (text.length > 0 && text.length <= MAX_WORD) this.add(text);
    const words = text.split(/[\s,|]+/).filter(({ length }) => length > 0 && length <= MAX_WORD);
    if (words[0] !== text) for (const word of words) this.add(word, "none");
  }

  private number(text: string): void {
    const isNegative = this.word(-1) === "-" && !endsValue(this.peek(-2));
    const value = numberOf(text);
    if (Number.isFinite(value)) this.add(isNegative ? 0 - value : value, this.role(isNegative ? -2 : -1));
  }

  /** A list of integers may be a header. */
  private bytes(): void {
    const numbers: number[] = [];
    for (let offset = 1; this.peek(offset).kind === "number" && numbers.length < MAX_WORD; offset += 2) {
      numbers.push(numberOf(this.peek(offset).text));
      const isLast = this.word(offset + 1) === "]" || this.word(offset + 2) === "]";
      if (isLast && numbers.length > 1 && numbers.every(Number.isSafeInteger)) this.add(numbers, "none");
      if (this.word(offset + 1) !== ",") break;
    }
  }

  /** What the code does with the current token. `before` is the offset of what precedes its sign. */
  private role(before = -1): Literal["role"] | "none" {
    const after = this.word(1);
    if (COMPARISON.test(this.word(before))) return LENGTH.test(this.word(before - 1)) ? "length" : "compared";
    if (COMPARISON.test(after) && after !== "case") return LENGTH.test(this.word(4)) ? "length" : "compared";
    const isSought = this.scope.isSought || (after === "." && isSearch(this.word(2)));
    return isSought || (after === "[" && this.peek(0).kind === "name") ? "compared" : "none";
  }

  private add(value: PlacedLiteral["value"], use = this.role()): void {
    const { literals, filling } = this;
    const { takes, owner } = this.scope;
    if (takes === "none") return;
    const role = use === "none" ? undefined : use;
    const literal = { site: this.peek(0).start, value, role, owner, isIncidental: takes === "compared" && !role };
    if (!(typeof value === "object" && "members" in value)) filling?.members.push(literal);
    for (let i = Math.max(0, literals.length - RECENT); i < literals.length; i++) {
      const each = literals[i];
      if (each.value === value && each.role === role && each.owner === owner && !each.isIncidental) return;
    }
    literals.push(literal);
  }
}

function isSearch(method: string): boolean {
  return SEARCHES.test(method) || LOOKS_UP.test(method);
}

function numberOf(text: string): number {
  return Number(text.replace(/_|n$/g, ""));
}
