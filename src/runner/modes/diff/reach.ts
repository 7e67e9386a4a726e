import { resolve } from "node:path";
import * as ast from "typescript/ast";
import { type Checker, type Program, SymbolFlags, type Symbol as TypeSymbol } from "typescript/sync";
import { importsOf } from "../../bundle/types/inputs.js";
import { hasModifier } from "../../bundle/types/values.js";
import { targetOf } from "../../bundle/types/written.js";
import { readText } from "../../project/text.js";
import type { Checkout } from "./checkout.js";

/** How a change bears on an export: directly or through private code, only through other exports, or not at all. */
export type Distance = "near" | "far" | "apart";

/** Tells which top-level statements of a program a change can reach, by the names that each mentions. */
export class Reach {
  /** The files that hold a change, or import one at any remove. */
  private readonly files: Set<string>;
  private readonly checker: Checker;
  private readonly reached = new Set<ast.Node>();
  /** Those that it reaches without passing through an exported function or class. */
  private readonly near: Set<ast.Node>;
  /** For each statement, those that it bears on. */
  private readonly users = new Map<ast.Node, ast.Node[]>();

  constructor(
    private readonly program: Program,
    candidates: ReadonlySet<string>,
    private readonly checkout: Checkout,
  ) {
    this.checker = program.getProject().checker;
    const held = program.getSourceFileNames().map((name) => resolve(name));
    const imports = held.flatMap((path) => (candidates.has(path) ? { path, targets: importsOf(program, path) } : []));
    this.files = new Set(held.filter((path) => checkout.changed.has(path)));
    for (const file of this.files)
      for (const { path, targets } of imports) if (targets.includes(file)) this.files.add(path);
    for (const path of this.files) this.read(path);
    this.near = new Set(this.reached);
    for (const node of this.near)
      if (!isExportedCode(node)) for (const user of this.users.get(node) ?? []) this.near.add(user);
    for (const node of this.reached) for (const user of this.users.get(node) ?? []) this.reached.add(user);
  }

  hasPartOf(path: string): boolean {
    return this.files.has(path) && this.reached.has(this.program.getSourceFile(path) as ast.Node);
  }

  distanceOf(symbol: TypeSymbol): Distance {
    const statements = this.statementsOf(symbol);
    if (statements.some((each) => this.near.has(each))) return "near";
    return statements.some((each) => this.reached.has(each)) ? "far" : "apart";
  }

  private read(path: string): void {
    const file = this.program.getSourceFile(path);
    if (!file) return;
    const old = this.checkout.changed.get(path);
    const oldText = this.checkout.changed.has(path) ? (old ? readText(old) : "") : undefined;
    const names = new Map<string, ast.Node[]>();
    for (const statement of file.statements) {
      for (const name of declaredBy(statement)) names.set(name.getText(), [...(names.get(name.getText()) ?? []), name]);
    }
    // What a deleted statement did to the others cannot be told from those that are left.
    const isOnlyCut = oldText !== undefined && file.statements.every((each) => isIntact(each, oldText));
    for (const statement of file.statements) {
      if (isOnlyCut || (oldText !== undefined && !isIntact(statement, oldText))) this.reached.add(statement);
      // The file stands for all of its statements.
      this.link(statement, file);
      const used = ast.isImportDeclaration(statement) ? this.effectsOf(statement) : this.usedBy(statement, names);
      for (const each of used) this.link(each, statement);
      // A statement that declares nothing is there to change something, which may be anything in its file.
      if (path.endsWith(".json") || isEffect(statement)) for (const each of file.statements) this.link(statement, each);
    }
  }

  private link(from: ast.Node, to: ast.Node): void {
    if (!this.users.has(from)) this.users.set(from, []);
    this.users.get(from)?.push(to);
  }

  private effectsOf(statement: ast.ImportDeclaration): ast.Node[] {
    return statement.importClause ? [] : this.targetsAt(statement.moduleSpecifier);
  }

  /** A local that shadows a top-level name is taken for it, which errs towards comparing. */
  private usedBy(statement: ast.Node, names: ReadonlyMap<string, ast.Node[]>): ast.Node[] {
    const used = new Set<ast.Node>();
    const mentioned = new Set<ast.Node>();
    const visit = (node: ast.Node): void => {
      // A type does nothing at run time. What a class extends counts as one, and does.
      if (ast.isTypeNode(node) && !ast.isExpressionWithTypeArguments(node)) return;
      const declarations = ast.isIdentifier(node) ? (names.get(node.text) ?? []) : [];
      const { parent } = node;
      const isQualifier = ast.isPropertyAccessExpression(parent) && parent.expression === node;
      for (const name of declarations) {
        used.add(statementOf(name));
        if (ast.isNamespaceImport(name.parent) && isQualifier) mentioned.add(parent.name);
        else if (ast.isImportDeclaration(statementOf(name)) || ast.isImportEqualsDeclaration(name.parent))
          mentioned.add(name);
      }
      if (
        ast.isStringLiteral(node) &&
        ast.isCallExpression(parent) &&
        /^(import|require)$/.test(parent.expression.getText())
      )
        mentioned.add(node);
      node.forEachChild(visit);
    };
    visit(statement);
    return [...used, ...[...mentioned].flatMap((node) => this.targetsAt(node))];
  }

  private targetsAt(node: ast.Node): ast.Node[] {
    const symbol = this.checker.getSymbolAtLocation(node);
    if (!symbol) return [];
    const target = targetOf(this.checker, symbol);
    const isModule = target.flags & SymbolFlags.ValueModule;
    const members = isModule ? this.checker.getExportsOfModule(target).map((each) => targetOf(this.checker, each)) : [];
    // A changed file on the way may now pass on another declaration under the same name.
    const statement = statementOf(node);
    const source = ast.isImportDeclaration(statement)
      ? this.checker.getSymbolAtLocation(statement.moduleSpecifier)
      : undefined;
    const via = source?.getExports().get(importedName(node));
    return [target, ...members, ...(via ? [via] : [])].flatMap((each) => this.statementsOf(each));
  }

  private statementsOf({ declarations }: TypeSymbol): ast.Node[] {
    return declarations.flatMap((handle) => {
      const node = this.files.has(resolve(handle.path)) ? handle.resolve() : undefined;
      return node ? statementOf(node) : [];
    });
  }
}

/** It has to fill its lines, or it could be a part of a longer statement. */
export function isIntact(statement: ast.Node, oldText: string): boolean {
  return `\n${oldText}\n`.replaceAll("\r", "").includes(`\n${statement.getText().replaceAll("\r", "")}\n`);
}

function importedName(name: ast.Node): ast.__String {
  const { propertyName = name } = name.parent as { propertyName?: ast.Node };
  return propertyName.getText() as ast.__String;
}

function statementOf(node: ast.Node): ast.Node {
  return ast.isSourceFile(node) || ast.isSourceFile(node.parent) ? node : statementOf(node.parent);
}

function isExportedCode(statement: ast.Node): boolean {
  const values = ast.isVariableStatement(statement)
    ? statement.declarationList.declarations.map((each) => each.initializer)
    : [statement];
  const kinds = [ast.isFunctionDeclaration, ast.isClassDeclaration, ast.isArrowFunction, ast.isFunctionExpression];
  return (
    hasModifier(statement, ast.ModifierFlags.Export) && values.every((value) => value && kinds.some((is) => is(value)))
  );
}

function isEffect(statement: ast.Node): boolean {
  if (ast.isImportDeclaration(statement)) return !statement.importClause;
  const isExport =
    ast.isExportDeclaration(statement) || ast.isExportAssignment(statement) || ast.isFunctionDeclaration(statement);
  return !isExport && declaredBy(statement).length === 0;
}

/** The identifiers that a statement brings into the scope of its file. */
function declaredBy(node: ast.Node): ast.Node[] {
  if (ast.isIdentifier(node)) return [node];
  const { name, importClause, namedBindings, elements, declarationList, declarations } = node as unknown as Record<
    string,
    ast.Node | undefined
  >;
  const parts = [name, importClause, namedBindings, elements, declarationList, declarations];
  return parts
    .flatMap((part) => (!part ? [] : Symbol.iterator in part ? [...(part as Iterable<ast.Node>)] : part))
    .flatMap(declaredBy);
}
