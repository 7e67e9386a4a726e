import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import * as ast from "typescript/ast";
import { type Checker, type Program, SymbolFlags, type Symbol as TypeSymbol } from "typescript/sync";
import { isHidden } from "../../bundle/types/classes.js";
import { type Project, withProject } from "../../bundle/types/compiler.js";
import { importedBy } from "../../bundle/types/inputs.js";
import { registrationsAt } from "../../bundle/types/rewrite.js";
import { isAmbient, Values } from "../../bundle/types/values.js";
import { declarationsOf, targetOf, Written } from "../../bundle/types/written.js";
import { readText } from "../../project/text.js";
import { findUp, OWN_TYPES } from "../../project/tsconfig.js";
import { GenericReader } from "./generics.js";
import { type TypedUsage, UsageReader } from "./usage.js";

/** A name that a file exports. */
export interface Exported {
  name: string;
  /** What the name stands for. */
  target: TypeSymbol;
  /** False if the file only passes it on. */
  isOwn: boolean;
  /** The statements that pass it on, or that may. */
  statements: ast.Node[];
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
  /** The members of each class that it can reach, and whether each is public. */
  classes: Map<string, Map<string, boolean>>;
}

export interface CompileError {
  path: string;
  line: number;
  message: string;
}

/** Opens one program for each tsconfig.json that these files lie under. */
export function readPrograms(
  paths: readonly string[],
  setup: readonly string[],
  use: (reader: ExportReader, paths: string[]) => void,
): void {
  const groups = new Map<string | undefined, string[]>();
  for (const path of paths) {
    const config = findUp(path, "tsconfig.json");
    if (!groups.has(config)) groups.set(config, []);
    groups.get(config)?.push(path);
  }
  for (const group of groups.values())
    withProject(group[0], readText(group[0]), [...group, ...setup], (project) =>
      use(new ExportReader(project, setup), group),
    );
}

/** Reads the exports of the files of one program. */
export class ExportReader {
  readonly program: Program;
  private readonly checker: Checker;
  private readonly written: Written;
  private readonly classes = new Map<string, [string, Map<string, boolean>][]>();

  constructor(
    private readonly project: Project,
    private readonly setup: readonly string[],
  ) {
    this.program = project.open("whole");
    this.checker = this.program.getProject().checker;
    this.written = new Written(this.checker);
  }

  /** The compiler makes what it can of such a file, and an export would seem to be missing. */
  syntaxErrorIn(path: string): CompileError | undefined {
    const file = /\.[cm]?tsx?$/.test(path) ? this.program.getSourceFile(path) : undefined;
    const [error] = file ? this.program.getSyntacticDiagnostics([path]) : [];
    return file && error && { path, line: file.getLineAndCharacterOfPosition(error.pos).line + 1, message: error.text };
  }

  exportsOf(path: string): Exported[] {
    const { checker } = this;
    const [file, module] = [this.program.getSourceFile(path), checker.getSymbolOfSourceFile(path)];
    if (!file || !module) return [];
    const passing = file.statements.filter((each) => ast.isExportDeclaration(each) || ast.isImportDeclaration(each));
    return checker.getExportsOfModule(module).flatMap((symbol) => {
      const { name } = symbol;
      const target = targetOf(checker, symbol);
      if (!(target.flags & SymbolFlags.Value) || name === "export=") return [];
      const own = declarationsOf(target).filter((each) => each.getSourceFile() === file);
      const mentions = (each: ast.Node): boolean =>
        each
          .getText()
          .split(/[^\w$*]+/)
          .includes(module.getExports().has(symbol.escapedName) ? name : "*");
      const statements = own.length > 0 ? [] : passing.filter(mentions);
      return own.length > 0 && own.every(isAmbient) ? [] : { name, target, isOwn: own.length > 0, statements };
    });
  }

  /** Nothing if it is only data. */
  read(path: string, { name, target, isOwn }: Exported): Callable | undefined {
    const { program, checker, written } = this;
    // From a file of no project, every class is reached by an import.
    const site = program.getSourceFile(OWN_TYPES) as ast.SourceFile;
    const values = new Values(program, site);
    const registrations = registrationsAt({ ...this.project, open: () => program }, path, this.setup, values);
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
      classes: new Map(importedBy(program, [path]).flatMap((each) => this.classesIn(each))),
    };
  }

  private classesIn(path: string): [string, Map<string, boolean>][] {
    const { checker } = this;
    const known = this.classes.get(path);
    if (known) return known;
    const found: [string, Map<string, boolean>][] = [];
    const visit = (node: ast.Node): void => {
      const symbol = (ast.isClassDeclaration(node) || ast.isClassExpression(node)) && checker.getSymbolOfNode(node);
      if (symbol) {
        const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties();
        const entries = members.map(
          (each) => [each.name.replace(/^__@(\w+)@\d+$/, "[Symbol.$1]"), !declarationsOf(each).some(isHidden)] as const,
        );
        found.push([node.name?.text ?? symbol.name, new Map(entries)]);
      }
      node.forEachChild(visit);
    };
    const file = this.program.getSourceFile(path);
    if (file && /\bclass\b/.test(file.text)) visit(file);
    this.classes.set(path, found);
    return found;
  }
}
