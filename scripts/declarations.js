// TypeScript writes a declaration for everything in src/. These functions keep only what given exports reach.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { globSync } from "tinyglobby";

const require = createRequire(import.meta.url);
// Version 5 has a parser that can be called in this process.
const ts = require("typescript-5");

const { exports, peerDependencies } = require("../package.json");

/** The declaration file of each entry point of the package, relative to dist/types. */
export const ENTRY_POINTS = Object.fromEntries(
  Object.entries(exports)
    .filter(([, target]) => target.require)
    .map(([path, target]) => [posix.join("proptest", path), posix.relative("dist/types", target.require.types)]),
);

/** The text of the declarations of every source file, by path. */
export function emitDeclarations() {
  const tsc = join(dirname(require.resolve("typescript/package.json")), "bin/tsc");
  const folder = mkdtempSync(join(tmpdir(), "proptest-types-"));
  try {
    const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--outDir", folder];
    execFileSync(process.execPath, [tsc, ...flags], { stdio: "inherit" });
    return new Map(
      globSync("**/*.d.ts", { cwd: folder }).map((path) => [path, readFileSync(join(folder, path), "utf8")]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The statements, and the names within imports and exports, that some exports cannot do without. */
export class Reach {
  kept = new Set();
  #files = new Map();

  constructor(texts) {
    this.texts = texts;
  }

  /** Keeps the export `name` of a file, or all of them for "*". */
  keep(path, name) {
    if (!this.#files.has(path)) this.#files.set(path, ts.createSourceFile(path, this.texts.get(path), "Latest", true));
    for (const statement of this.#files.get(path).statements) {
      if (ts.isExportAssignment(statement)) this.#keepDefault(statement, name);
      else if (ts.isExportDeclaration(statement) && !statement.exportClause) this.#keepStar(statement, name);
      else if (ts.isExportDeclaration(statement) || hasModifier(statement, "ExportKeyword"))
        this.#bind(statement, name);
    }
    return this;
  }

  /** The text of each file that was reached, without the rest. */
  files() {
    return [...this.#files].map(([path, { statements }]) => {
      const texts = statements.filter((each) => this.kept.has(each)).map((each) => this.#textOf(each));
      // Without this line, a declaration file exports its private types too.
      return [path, `${[...texts, "export {};"].join("\n")}\n`];
    });
  }

  #textOf(statement) {
    const list = statement.importClause?.namedBindings ?? statement.exportClause;
    if (!list?.elements) return statement.getFullText().trim();
    const names = list.elements.filter((each) => this.kept.has(each)).map((each) => each.getText());
    return statement.getText().replace(list.getText(), `{ ${names.join(", ")} }`);
  }

  #keepDefault(statement, name) {
    if (name !== "*" && name !== "default") return;
    this.kept.add(statement);
    this.#use(statement, firstNameOf(statement.expression));
  }

  #keepStar(statement, name) {
    this.kept.add(statement);
    this.#follow(statement, statement.moduleSpecifier.text, name);
  }

  #bind(statement, name) {
    for (const binding of bindingsOf(statement)) {
      if ((name !== "*" && binding.name.text !== name) || this.kept.has(binding)) continue;
      this.kept.add(binding).add(statement);
      const theirs =
        ts.isNamespaceImport(binding) || ts.isNamespaceExport(binding)
          ? "*"
          : (binding.propertyName ?? binding.name).text;
      if (statement.moduleSpecifier) this.#follow(statement, statement.moduleSpecifier.text, theirs);
      else if (ts.isExportDeclaration(statement)) this.#use(statement, theirs);
      else this.#visit(statement);
    }
  }

  #follow(node, specifier, name) {
    const { fileName } = node.getSourceFile();
    if (specifier in peerDependencies) return;
    if (!specifier.startsWith(".")) throw new Error(`A public type in ${fileName} needs the package ${specifier}.`);
    this.keep(posix.join(posix.dirname(fileName), specifier).replace(/\.js$/, ".d.ts"), name);
  }

  #use(node, name) {
    for (const statement of node.getSourceFile().statements) {
      if (!ts.isExportDeclaration(statement)) this.#bind(statement, name);
    }
  }

  #visit(node) {
    const mentioned = node.typeName ?? node.exprName ?? node.expression;
    if (ts.isImportTypeNode(node)) this.#follow(node, node.argument.literal.text, firstNameOf(node.qualifier) ?? "*");
    else if (mentioned) this.#use(node, firstNameOf(mentioned));
    ts.forEachChild(node, (child) => this.#visit(child));
  }
}

const firstNameOf = (name) => name?.getText().split(".")[0];

function hasModifier({ modifiers = [] }, kind) {
  return modifiers.some((modifier) => modifier.kind === ts.SyntaxKind[kind]);
}

/** The parts of a statement that each give a name. */
function bindingsOf(statement) {
  const list = statement.importClause?.namedBindings ?? statement.exportClause;
  if (list) return list.elements ?? [list];
  if (statement.importClause) return [statement.importClause];
  return statement.declarationList?.declarations ?? (statement.name ? [statement] : []);
}
