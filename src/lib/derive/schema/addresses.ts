import { problem } from "./rule.js";

const DATA = ["const", "enum", "default", "examples", "example"];
const NAMED = /^(properties|patternProperties|\$defs|definitions|dependencies|dependentSchemas)$/;
const NO_BASE = "schema://document/";

/** Finds what each `$ref` leads to, in the schema and in the documents that came with it. */
export class Addresses {
  private readonly bases = new Map<object, string>();
  private readonly targets = new Map<string, unknown>();
  private readonly home: string;
  private unnamed = 0;

  /** `documents` are pairs of an address and a schema. */
  constructor(schema: unknown, documents: readonly (readonly [string, unknown])[]) {
    this.enter(NO_BASE, schema);
    this.home = this.bases.get(schema as object) ?? NO_BASE;
    const own = [...this.targets];
    for (const [address, document] of documents) this.enter(resolve(address, this.home) ?? address, document);
    for (const [address, target] of own) this.targets.set(address, target);
  }

  /** Adds a document that nothing refers to, for the sake of the references within it. */
  add(document: unknown): void {
    this.enter(`schema://part-${this.unnamed++}/`, document);
  }

  /** What the `$ref` of `schema` leads to, and how to name that place. */
  follow(schema: object, reference: string, at: string): [target: unknown, at: string] {
    const address = resolve(reference, this.bases.get(schema) ?? NO_BASE) ?? reference;
    const [document, fragment = ""] = address.split("#");
    let target = this.targets.get(fragment.startsWith("/") ? document : address);
    for (const step of fragment.startsWith("/") ? fragment.split("/").slice(1) : []) {
      const key = decode(step).replaceAll("~1", "/").replaceAll("~0", "~");
      target =
        typeof target === "object" && target !== null && Object.hasOwn(target, key)
          ? Reflect.get(target, key)
          : undefined;
    }
    const name = document === this.home ? "" : document.replace(NO_BASE, "");
    if (target !== undefined) return [target, `${name}#${fragment}`];
    const remedy = `Other documents are not fetched: pass { documents: { "${name}": schema } } as the second argument`;
    throw problem(at, `$ref "${reference}" leads to nothing${this.targets.has(document) ? "" : `. ${remedy}`}`);
  }

  private enter(address: string, document: unknown): void {
    this.targets.set(address, document);
    const isDraft4 = /draft-0[34]/.test(String((document as { $schema?: unknown } | undefined)?.$schema));
    this.index(document, address, isDraft4);
  }

  private index(node: unknown, outer: string, isDraft4: boolean): void {
    if (typeof node !== "object" || node === null || this.bases.has(node)) return;
    const { id, $id = isDraft4 ? id : undefined, $anchor, $dynamicAnchor } = node as Record<string, unknown>;
    const own = typeof $id === "string" ? resolve($id, outer) : undefined;
    const base = own?.replace(/#.*/, "") ?? outer;
    if (own) this.targets.set(own, node);
    for (const name of [$anchor, $dynamicAnchor])
      if (typeof name === "string") this.targets.set(`${base}#${name}`, node);
    this.bases.set(node, base);
    for (const [key, value] of Object.entries(node)) {
      if (DATA.includes(key)) continue;
      for (const each of NAMED.test(key) ? Object.values(value ?? {}) : [value]) this.index(each, base, isDraft4);
    }
  }
}

function resolve(reference: string, base: string): string | undefined {
  return URL.canParse(reference, base) ? new URL(reference, base).href.replace(/#$/, "") : undefined;
}

/** Many schemas leave a `%` in a name unescaped. */
function decode(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    return step;
  }
}
