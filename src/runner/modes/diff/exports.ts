import { readFileSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import * as ast from "typescript/ast";
import { type Checker, type Program, SymbolFlags, type Symbol as TypeSymbol } from "typescript/sync";
import { groupBy } from "../../../lib/base/group.js";
import { isHidden } from "../../bundle/types/classes.js";
import { type Project, withProject } from "../../bundle/types/compiler.js";
import { mayDerive } from "../../bundle/types/hints.js";
import { registrationsAt } from "../../bundle/types/rewrite.js";
import { isAmbient, Values } from "../../bundle/types/values.js";
import { declarationsOf, targetOf, Written } from "../../bundle/types/written.js";
import { readText } from "../../project/text.js";
import { findUp, OWN_TYPES } from "../../project/tsconfig.js";
import { GenericReader } from "./generics.js";
import { type TypedUsage, UsageReader } from "./usage.js";

/** A name that a file exports. */
export interface Exported {
  symbol: TypeSymbol;
  /** The `export … from` statements that pass it on, or that may. */
  via: ast.Node[];
}

/** One version of an export that can be called. It is plain data, and outlives the program that it was read from. */
export interface Callable {
  path: string;
  name: string;
  line: number;
  isOwn: boolean;
  /** Where it is declared, and under which name. */
  home: { path: string; name: string };
  usage: TypedUsage;
  /** The code for each link of the shapes, and the imports that this needs. */
  links: string[];
  imports: [specifier: string, name: string][];
  /** The members of each class of its program, and whether each is public. */
  classes: Map<string, Map<string, boolean>>;
}

export interface CompileError {
  path: string;
  line: number;
  message: string;
}

export function nameOf({ name }: TypeSymbol): string {
  return name === "export=" ? "default" : name;
}

/** Opens one program for each tsconfig.json that these files lie under. */
export function readPrograms(
  paths: readonly string[],
  setup: readonly string[],
  use: (reader: ExportReader, paths: string[]) => void,
): void {
  for (const group of groupBy(paths, (path) => findUp(path, "tsconfig.json")).values())
    withProject(group[0], readText(group[0]), [...group, ...setup], (project) =>
      use(new ExportReader(project, setup), group),
    );
}

/** Reads the exports of the files of one program. */
export class ExportReader {
  readonly program: Program;
  private readonly checker: Checker;
  private readonly written: Written;
  private readonly classes: Callable["classes"];
  private readonly mayRegister: boolean;

  constructor(
    private readonly project: Project,
    private readonly setup: readonly string[],
  ) {
    this.program = project.open("whole");
    this.checker = this.program.getProject().checker;
    this.written = new Written(this.checker);
    this.classes = this.readClasses();
    this.mayRegister = this.filesWhere(mayDerive).length > 0;
  }

  /** The compiler makes what it can of such a file, and an export would seem to be missing. */
  syntaxErrorsIn(path: string): CompileError[] {
    const file = /\.[cm]?tsx?$/.test(path) ? this.program.getSourceFile(path) : undefined;
    if (!file) return [];
    const [error] = this.program.getSyntacticDiagnostics([path]);
    return error ? [{ path, line: file.getLineAndCharacterOfPosition(error.pos).line + 1, message: error.text }] : [];
  }

  exportsOf(path: string): Exported[] {
    const [file, module] = [this.program.getSourceFile(path), this.checker.getSymbolOfSourceFile(path)];
    if (!file || !module) return [];
    const assigned = module.getExports().get("export=" as ast.__String);
    if (assigned) return this.assignedBy(assigned).map((symbol) => ({ symbol, via: [] }));
    const passing = [...file.statements].filter(ast.isExportDeclaration).filter((each) => each.moduleSpecifier);
    const stars = passing.filter((each) => !each.exportClause);
    return this.checker.getExportsOfModule(module).map((symbol) => {
      if (!module.getExports().has(symbol.escapedName)) return { symbol, via: stars };
      const [{ pos = -1 } = {}] = declarationsOf(symbol);
      return { symbol, via: passing.filter((each) => each.pos <= pos && pos < each.end) };
    });
  }

  /** What `module.exports =` gives: a function or a class, or else the fields of an object. */
  private assignedBy(assigned: TypeSymbol): readonly TypeSymbol[] {
    const type = this.checker.getTypeOfSymbol(targetOf(this.checker, assigned));
    return type.getCallSignatures().length + type.getConstructSignatures().length > 0
      ? [assigned]
      : type.getProperties();
  }

  /** Nothing if it is only data, a type or a declaration. */
  read(path: string, symbol: TypeSymbol): Callable | undefined {
    const { program, checker, written } = this;
    const name = nameOf(symbol);
    const target = targetOf(checker, symbol);
    if (!(target.flags & SymbolFlags.Value)) return undefined;
    const own = declarationsOf(target).filter((each) => resolve(each.getSourceFile().fileName) === path);
    const isOwn = own.length > 0;
    if (isOwn && own.every(isAmbient)) return undefined;
    // From a file of no project, every class is reached by an import.
    const site = program.getSourceFile(OWN_TYPES) as ast.SourceFile;
    const values = new Values(program, site);
    const registrations = this.mayRegister
      ? registrationsAt({ ...this.project, open: () => program }, path, this.setup, values)
      : [];
    const reader = new GenericReader(checker, written, registrations, values, site);
    const usage = new UsageReader(reader).read(target);
    if (usage.operations.length === 0 && !(target.flags & SymbolFlags.Class)) return undefined;
    const declaration = target.valueDeclaration?.resolve() as (ast.Node & { name?: ast.Node }) | undefined;
    const file = declaration?.getSourceFile();
    return {
      path,
      name,
      isOwn,
      line: isOwn && file ? file.getLineAndCharacterOfPosition(declaration?.getStart() ?? 0).line + 1 : 1,
      home: { path: file ? realpathSync(file.fileName) : path, name: declaration?.name?.getText() ?? name },
      usage,
      links: reader.links,
      imports: Array.from(values.imports, ([specifier, as]) => [
        specifier.startsWith(".") ? resolve(dirname(OWN_TYPES), specifier) : specifier,
        as,
      ]),
      classes: this.classes,
    };
  }

  /** The files of the program that are the project's own, and whose text passes a test. */
  private filesWhere(test: (path: string, text: string) => boolean): string[] {
    const own = this.program.getSourceFileNames().filter((name) => !/\/node_modules\/|\.d\.[cm]?ts$/.test(name));
    return own.filter((name) => test(name, readFileSync(name, "utf8")));
  }

  private readClasses(): Callable["classes"] {
    const { checker } = this;
    const classes: Callable["classes"] = new Map();
    const visit = (node: ast.Node): void => {
      const symbol = (ast.isClassDeclaration(node) || ast.isClassExpression(node)) && checker.getSymbolOfNode(node);
      if (symbol) {
        const name = node.name?.text ?? symbol.name;
        const members = classes.get(name) ?? new Map<string, boolean>();
        classes.set(name, members);
        for (const each of checker.getDeclaredTypeOfSymbol(symbol).getProperties()) {
          const member = each.name.replace(/^__@(\w+)@\d+$/, "[Symbol.$1]");
          members.set(member, members.get(member) !== false && !declarationsOf(each).some(isHidden));
        }
      }
      node.forEachChild(visit);
    };
    for (const name of this.filesWhere((_, text) => /\bclass\b/.test(text)))
      visit(this.program.getSourceFile(name) as ast.Node);
    return classes;
  }
}
