import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import * as ast from "typescript/ast";
import { type Checker, type Program, SymbolFlags, type Symbol as TypeSymbol } from "typescript/sync";
import { targetOf } from "./written.js";

const holderFlags = (): number => SymbolFlags.ValueModule | SymbolFlags.RegularEnum;

/** Finds code that reaches a class or a symbol at run time, from a file that may have imported only its type. */
export class Values {
  /** The modules that the file must import as well, with the name that each gets. */
  readonly imports = new Map<string, string>();
  private readonly checker: Checker;

  constructor(
    private readonly program: Program,
    private readonly file: ast.SourceFile,
  ) {
    this.checker = program.getProject().checker;
  }

  /** An expression for `symbol` that is valid at `site`, if there is one. */
  reach(symbol: TypeSymbol, site: ast.Node): string | undefined {
    const declaration = symbol.valueDeclaration?.resolve();
    if (!declaration) return undefined;
    const home = declaration.getSourceFile();
    const isHere = home.fileName === this.file.fileName;
    if (isAmbient(declaration) && !home.isDeclarationFile) return undefined;
    const local = this.nameAt(site, symbol, declaration);
    if (local || isHere) return local;
    for (const [specifier, module] of this.modules(declaration)) {
      const path = module && this.pathIn(module, symbol, 2);
      if (path !== undefined) return this.import(specifier) + path;
    }
    return undefined;
  }

  /** An expression for the exports of one of the project's modules. */
  moduleAt(path: string): string {
    return this.import(this.specifierOf(path));
  }

  private import(specifier: string): string {
    if (!this.imports.has(specifier)) this.imports.set(specifier, `__proptestModule${this.imports.size}`);
    return this.imports.get(specifier) as string;
  }

  /** For what is declared in this file or globally. An import may be of the type alone, so none is relied on. */
  private nameAt(site: ast.Node, symbol: TypeSymbol, declaration: ast.Node): string | undefined {
    const name = (declaration as { name?: ast.Node }).name?.getText();
    const { checker } = this;
    const found = name ? checker.resolveName(name, SymbolFlags.Value, site) : undefined;
    if (found && checker.getExportSymbolOfSymbol(found) === symbol) return name;
    const parent = symbol.getParent();
    const outer = parent?.valueDeclaration?.resolve();
    if (!parent || !outer || ast.isSourceFile(outer)) return undefined;
    const prefix = this.nameAt(site, parent, outer);
    return prefix && `${prefix}.${name}`;
  }

  /** The modules that may export a declaration, most direct first. */
  private *modules(declaration: ast.Node): Generator<[specifier: string, TypeSymbol | undefined]> {
    const { checker } = this;
    const { fileName, isDeclarationFile } = declaration.getSourceFile();
    const code = isDeclarationFile ? fileName.replace(/\.d\.([cm]?)ts$/, ".$1js") : fileName;
    const own = (): [string, TypeSymbol | undefined] => [
      this.specifierOf(code),
      checker.getSymbolOfSourceFile(fileName),
    ];
    if (!isDeclarationFile) yield own();
    // A package is entered where the project enters it, since a deeper file may be a second copy of the class.
    const names = this.program.getSourceFileNames().filter((name) => !name.includes("/node_modules/"));
    for (const name of new Set([this.file.fileName, ...names])) {
      for (const specifier of this.program.getSourceFile(name)?.imports ?? []) {
        const text = (specifier as ast.StringLiteral).text;
        if (!text.startsWith(".")) yield [text, checker.getSymbolAtLocation(specifier)];
      }
    }
    if (isDeclarationFile && existsSync(code)) yield own();
  }

  private specifierOf(path: string): string {
    return `./${relative(dirname(this.file.fileName), path).replaceAll("\\", "/")}`.replace("./../", "../");
  }

  private pathIn(module: TypeSymbol, symbol: TypeSymbol, depth: number): string | undefined {
    const { checker } = this;
    const assigned = module.getExports().get("export=" as ast.__String);
    if (assigned && targetOf(checker, assigned) === symbol) return ".default";
    const exported = checker.getExportsOfModule(module).map((each) => [each.name, targetOf(checker, each)] as const);
    const step = (name: string): string => `[${JSON.stringify(name)}]`;
    for (const [name, target] of exported) if (target === symbol) return step(name);
    for (const [name, target] of depth > 1 ? exported : []) {
      const path = target.flags & holderFlags() ? this.pathIn(target, symbol, depth - 1) : undefined;
      if (path) return step(name) + path;
    }
    return undefined;
  }
}

/** Whether `declare` says that something exists, with no code behind it in this file. */
export function isAmbient(declaration: ast.Node): boolean {
  return (declaration.flags & ast.NodeFlags.Ambient) !== 0;
}

export function hasModifier(declaration: ast.Node | undefined, flags: ast.ModifierFlags): boolean {
  return (((declaration as { modifierFlags?: number } | undefined)?.modifierFlags ?? 0) & flags) !== 0;
}
