import { type AnyNode, type Identifier, type Program, parse } from "acorn";
import { transform } from "esbuild";
import type { Edit } from "../edits.js";
import type { Graph } from "../graph.js";
import { nodesIn } from "../syntax-tree.js";
import type { SourceModule } from "../transform.js";

// esbuild makes a `var` of each `const`, `let` and `class` at the top of a module. Read too early in a cycle of imports,
// it is undefined, where Node throws. So each read that may happen while a cycle loads goes through `ModuleGraph.read`.

/** An ES module in a cycle, with its part of the bundle. */
interface CyclicModule {
  source: SourceModule;
  code: string;
  /** Where that part begins. */
  offset: number;
}

interface Read {
  module: CyclicModule;
  node: Identifier;
  isShorthand: boolean;
}

/** The edits that make an early read throw. Each cycle has its modules by name. */
export async function guardCycles(
  cycles: readonly Map<string, SourceModule>[],
  code: string,
  graph: Graph,
): Promise<Edit[]> {
  if (cycles.length === 0) return [];
  const parts = graph.partsOf(code);
  const modules = cycles.map((cycle) =>
    [...cycle].flatMap(([name, source]) => {
      const part = parts.get(name);
      return part ? { source, ...part } : [];
    }),
  );
  return (await Promise.all(modules.map(guardCycle))).flat();
}

/** Names at the top of a bundle are unique, and never shadowed. */
async function guardCycle(modules: readonly CyclicModule[]): Promise<Edit[]> {
  const cycle = new Cycle();
  for (const module of modules) cycle.add(module);
  const reads = cycle.earlyReads();
  const names = new Set(reads.map(({ node }) => node.name));
  const originals = new Map<string, string>();
  const declared = new Map<CyclicModule, Map<string, boolean>>();
  const marks: Edit[] = [];
  for (const [name, { module, end }] of cycle.declarations) {
    if (!names.has(name)) continue;
    if (!declared.has(module)) declared.set(module, await declaredIn(module.source));
    const original = lexicalName(name, declared.get(module) as Map<string, boolean>);
    if (!original) continue;
    originals.set(name, original);
    const at = module.offset + end;
    marks.push({ start: at, end: at, text: ` __proptest.declared.add("${name}");` });
  }
  const guards = reads.flatMap(({ module: { offset }, node: { name, start, end }, isShorthand }) => {
    const original = originals.get(name);
    const text = `${isShorthand ? `${name}: ` : ""}(__proptest.read(${name}, "${name}", "${original}"))`;
    return original ? { start: offset + start, end: offset + end, text } : [];
  });
  return [...marks, ...guards];
}

class Cycle {
  /** For each variable, the end of the statement that first sets it. */
  readonly declarations = new Map<string, { module: CyclicModule; end: number }>();
  /** The reads in the code that runs as the modules load. */
  private readonly immediate: Read[] = [];
  /** Functions, classes and namespaces whose code cannot run until something has read their names. */
  private readonly deferred = new Map<string, [code: AnyNode, module: CyclicModule]>();

  add(module: CyclicModule): void {
    // esbuild leaves the names around a direct eval alone, so one may be shadowed.
    if (/\beval\(/.test(module.code)) return;
    for (const node of parseModule(module.code)?.body ?? []) {
      if (node.type === "FunctionDeclaration") this.deferred.set(node.id.name, [node, module]);
      else if (node.type === "ExpressionStatement" && node.expression.type === "CallExpression") {
        const [namespace, getters] = node.expression.arguments;
        if (namespace?.type === "Identifier" && getters) this.deferred.set(namespace.name, [getters, module]);
      } else {
        for (const statement of statementsOf(node)) this.addStatement(statement, module);
      }
    }
  }

  earlyReads(): Read[] {
    const isLate = ({ module, node }: Read): boolean => {
      const declaration = this.declarations.get(node.name);
      return declaration?.module === module && declaration.end <= node.start;
    };
    const reads = this.immediate.filter((read) => !isLate(read));
    const reached = new Set(this.immediate.map(({ node }) => node.name));
    for (const name of reached) {
      const code = this.deferred.get(name);
      for (const read of code ? readsIn(...code) : []) {
        reads.push(read);
        reached.add(read.node.name);
      }
    }
    return reads;
  }

  private addStatement(statement: AnyNode, module: CyclicModule): void {
    const whole = statement.type === "ExpressionStatement" ? statement.expression : undefined;
    for (const part of whole?.type === "SequenceExpression" ? whole.expressions : [whole ?? statement]) {
      if (part.type === "AssignmentExpression") {
        const names = targetsOf(part.left).flatMap(({ name }) => (this.declarations.has(name) ? [] : name));
        for (const name of names) this.declarations.set(name, { module, end: statement.end });
        if (names.length === 1 && part.left.type === "Identifier" && isInert(part.right)) {
          this.deferred.set(names[0], [part, module]);
          continue;
        }
      }
      for (const read of readsIn(part, module)) this.immediate.push(read);
    }
  }
}

/** Those of a module, if this is the declaration of the function that esbuild wraps them in. */
function statementsOf(declaration: AnyNode): AnyNode[] {
  for (const node of nodesIn(declaration)) if (node.type === "BlockStatement") return node.body;
  return [];
}

/** Whether defining this function or class runs none of the project's code, and reads no name. */
function isInert(node: AnyNode): boolean {
  if (node.type !== "ClassExpression") return node.type.endsWith("FunctionExpression");
  const isEager = (member: (typeof node.body.body)[number]): boolean =>
    member.type === "StaticBlock" || member.computed || (member.type === "PropertyDefinition" && member.static);
  return !node.superClass && !node.body.body.some(isEager);
}

function readsIn(root: AnyNode, module: CyclicModule): Read[] {
  const others = new Set<AnyNode | null | undefined>();
  const shorthands = new Set<AnyNode>();
  const reads: Read[] = [];
  for (const node of nodesIn(root)) {
    if (node.type === "Identifier" && !others.has(node))
      reads.push({ module, node, isShorthand: shorthands.has(node) });
    if (node.type === "Property" && node.shorthand) shorthands.add(node.value);
    if ("key" in node && !("computed" in node && node.computed)) others.add(node.key);
    if ("property" in node && !("computed" in node && node.computed)) others.add(node.property);
    if ("label" in node) others.add(node.label);
    if ("id" in node) others.add(node.id);
    if (node.type === "UpdateExpression") others.add(node.argument);
    if (node.type === "AssignmentExpression" || node.type === "ForInStatement" || node.type === "ForOfStatement") {
      for (const target of targetsOf(node.left)) others.add(target);
    }
  }
  return reads;
}

/** Each name at the top of a module, and whether Node refuses to read it before its declaration has run. */
async function declaredIn({ text, syntax }: SourceModule): Promise<Map<string, boolean>> {
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  const compiled = await transform(text, { loader: syntax, target: "es2023", tsconfigRaw }).catch(() => undefined);
  const names = new Map<string, boolean>();
  for (const statement of parseModule(compiled?.code ?? "")?.body ?? []) {
    const node = ("declaration" in statement && statement.declaration) || statement;
    if (statement.type === "ExportDefaultDeclaration") names.set("default", true);
    if (node.type === "ClassDeclaration" && node.id) names.set(node.id.name, true);
    if (node.type !== "VariableDeclaration") continue;
    // The bundle does not show where a `let` without a value was declared.
    for (const { id, init } of node.declarations) {
      for (const { name } of targetsOf(id)) names.set(name, node.kind !== "var" && Boolean(init));
    }
  }
  return names;
}

/** What a variable of the bundle was called, if it is sure to be lexical. esbuild adds a number to a name that is taken. */
function lexicalName(name: string, declared: ReadonlyMap<string, boolean>): string | undefined {
  const candidates = [...declared.keys()].filter(
    (each) => name.startsWith(each) && /^\d*$/.test(name.slice(each.length)),
  );
  if (candidates.length === 0) return /_default\d*$/.test(name) && declared.has("default") ? "default" : undefined;
  return candidates.every((each) => declared.get(each)) ? (declared.has(name) ? name : candidates[0]) : undefined;
}

/** The variables that a pattern sets. */
function targetsOf(node: AnyNode | null): Identifier[] {
  switch (node?.type) {
    case "Identifier":
      return [node];
    case "ArrayPattern":
      return node.elements.flatMap(targetsOf);
    case "ObjectPattern":
      return node.properties.flatMap((each) => targetsOf(each.type === "Property" ? each.value : each));
    case "AssignmentPattern":
      return targetsOf(node.left);
    case "RestElement":
      return targetsOf(node.argument);
    default:
      return [];
  }
}

/** Nothing for syntax that is newer than the parser. Such a module runs unguarded. */
function parseModule(code: string): Program | undefined {
  try {
    return parse(code, { ecmaVersion: "latest", sourceType: "module" });
  } catch {
    return undefined;
  }
}
