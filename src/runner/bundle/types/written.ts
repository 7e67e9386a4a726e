import * as ast from "typescript/ast";
import { type Checker, SymbolFlags, type Type, type Symbol as TypeSymbol } from "typescript/sync";

/** What the source says of a type, beyond what the checker keeps: to it, `type Email = string` is just `string`. */
export interface Spelling {
  /** The aliases that lead to the type, outermost first. */
  aliases: ast.TypeAliasDeclaration[];
  /** What the aliases stand for. */
  node?: ast.TypeNode;
  /** Where the type's parts may be written: its elements, members or type arguments. */
  parts: ast.TypeNode[];
  /** A name in it that does not resolve. */
  missing?: ast.Node;
}

/** Reads types as they were written. */
export class Written {
  private readonly types = new Map<ast.Node, Type>();
  private readonly symbols = new Map<ast.Node, TypeSymbol | undefined>();
  private readonly missing = new Map<ast.Node, ast.Node | undefined>();

  constructor(private readonly checker: Checker) {}

  typeOf(node: ast.TypeNode): Type {
    if (!this.types.has(node)) this.types.set(node, this.checker.getTypeFromTypeNode(node));
    return this.types.get(node) as Type;
  }

  /** The first of `nodes` that spells `type`. */
  find(type: Type, nodes: readonly (ast.TypeNode | undefined)[]): ast.TypeNode | undefined {
    return nodes.find((node) => node && this.typeOf(node) === type);
  }

  spell(written: ast.TypeNode | undefined): Spelling {
    const aliases: ast.TypeAliasDeclaration[] = [];
    let node = written && bare(written);
    for (let alias = node && this.aliasOf(node); alias && !aliases.includes(alias); alias = this.aliasOf(node)) {
      aliases.push(alias);
      if (alias.typeParameters) break;
      node = bare(alias.type);
    }
    return { aliases, node, parts: node ? partsOf(node).map(bare) : [], missing: written && this.missingFrom(written) };
  }

  /** A base that does not resolve would take its fields with it, unnoticed. */
  missingBase(symbol: TypeSymbol | undefined): ast.Node | undefined {
    if (!symbol || !(symbol.flags & (SymbolFlags.Interface | SymbolFlags.Class))) return undefined;
    for (const declaration of declarationsOf(symbol)) {
      const missing = this.missingFrom(declaration);
      if (missing) return missing;
    }
    return undefined;
  }

  private aliasOf(node: ast.Node | undefined): ast.TypeAliasDeclaration | undefined {
    const symbol = node && this.symbolOf(node);
    return symbol && symbol.flags & SymbolFlags.TypeAlias
      ? declarationsOf(symbol).find(ast.isTypeAliasDeclaration)
      : undefined;
  }

  private symbolOf(node: ast.Node): TypeSymbol | undefined {
    if (!this.symbols.has(node)) {
      const name = nameOf(node);
      const symbol = name && this.checker.getSymbolAtLocation(name);
      this.symbols.set(node, symbol && targetOf(this.checker, symbol));
    }
    return this.symbols.get(node);
  }

  /** The checker makes something of `keyof Missing` and its like, so the names are checked one by one. */
  private missingFrom(node: ast.Node): ast.Node | undefined {
    if (this.missing.has(node)) return this.missing.get(node);
    this.missing.set(node, undefined);
    const missing = this.search(node);
    this.missing.set(node, missing);
    return missing;
  }

  private search(node: ast.Node): ast.Node | undefined {
    // Fields and results are checked when they are read, so that the error has their path.
    if (ast.isTypeLiteralNode(node) || ast.isFunctionTypeNode(node) || ast.isConstructorTypeNode(node))
      return undefined;
    if (ast.isTypeAliasDeclaration(node)) return this.missingFrom(node.type);
    if (ast.isInterfaceDeclaration(node) || ast.isClassDeclaration(node)) {
      const bases = node.heritageClauses?.find(({ token }) => token === ast.SyntaxKind.ExtendsKeyword)?.types ?? [];
      return [...bases].map((base) => this.missingFrom(base)).find(Boolean);
    }
    const inner = node.forEachChild((child) => (ast.isIdentifier(child) ? undefined : this.missingFrom(child)));
    if (inner || !nameOf(node)) return inner;
    const symbol = this.symbolOf(node);
    if (!symbol || symbol.declarations.length === 0)
      return this.typeOf(node as ast.TypeNode).isErrorType() ? node : undefined;
    const alias = this.aliasOf(node);
    return alias ? this.missingFrom(alias) : this.missingBase(symbol);
  }
}

/** Follows imports and exports to the thing itself. */
export function targetOf(checker: Checker, symbol: TypeSymbol): TypeSymbol {
  return symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Whether a file declares the language or a platform: TypeScript's libraries, or Node's types. */
export function isPlatform(path: string): boolean {
  return /\/lib\/lib\.[\w.]+\.d\.ts$|\/node_modules\/(@types\/(node|web|bun)|bun-types|undici-types)\//.test(path);
}

/** A symbol's declarations, but for those of a platform, whose files are large and hold nothing of use here. */
export function declarationsOf(symbol: TypeSymbol): ast.Node[] {
  return symbol.declarations.flatMap((handle) => (isPlatform(handle.path) ? [] : (handle.resolve() ?? [])));
}

export function annotationOf(declaration: ast.Node | undefined): ast.TypeNode | undefined {
  return (declaration as { type?: ast.TypeNode } | undefined)?.type;
}

function nameOf(node: ast.Node): ast.Node | undefined {
  if (ast.isTypeReferenceNode(node)) return node.typeName;
  if (ast.isImportTypeNode(node)) return node.qualifier;
  if (ast.isTypeQueryNode(node)) return node.exprName;
  return ast.isExpressionWithTypeArguments(node) ? node.expression : undefined;
}

/** Without the brackets, labels and marks around it. */
function bare(node: ast.TypeNode): ast.TypeNode {
  if (ast.isTypeOperatorNode(node) && node.operator === ast.SyntaxKind.ReadonlyKeyword) return bare(node.type);
  const isWrapped = ast.isParenthesizedTypeNode(node) || ast.isNamedTupleMember(node) || ast.isOptionalTypeNode(node);
  return isWrapped ? bare(node.type) : node;
}

function partsOf(node: ast.TypeNode): ast.TypeNode[] {
  if (ast.isArrayTypeNode(node)) return [node.elementType];
  if (ast.isUnionTypeNode(node) || ast.isIntersectionTypeNode(node)) return [...node.types];
  if (ast.isTemplateLiteralTypeNode(node)) return node.templateSpans.map((span) => span.type);
  if (ast.isTupleTypeNode(node)) {
    return node.elements.map((element) => {
      const isRest = ast.isRestTypeNode(element) || (ast.isNamedTupleMember(element) && element.dotDotDotToken);
      return isRest ? (partsOf(bare(element.type))[0] ?? element.type) : element;
    });
  }
  return [...((node as { typeArguments?: readonly ast.TypeNode[] }).typeArguments ?? [])];
}

export function membersOf(type: Type): readonly Type[] {
  return type.isUnionType() ? type.getTypes() : [type];
}
