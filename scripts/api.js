// Describes all that users can rely on. `npm run api` writes it to test/api.txt, which a test compares.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { ENTRY_POINTS, emitDeclarations, Reach } from "./declarations.js";

const ts = createRequire(import.meta.url)("typescript-5");
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

export const SNAPSHOT = fileURLToPath(new URL("../test/api.txt", import.meta.url));

/** Every export of every entry point, with the members of `gen` among them. Reads dist/. */
export function readExports() {
  const pathOf = (file) => fileURLToPath(new URL(`../dist/types/${file}`, import.meta.url));
  const options = { module: ts.ModuleKind.NodeNext, lib: ["lib.es2022.d.ts"], types: [], strict: true };
  const program = ts.createProgram(Object.values(ENTRY_POINTS).map(pathOf), options);
  const checker = program.getTypeChecker();
  const exportsOf = (module, prefix) =>
    checker.getExportsOfModule(module).flatMap((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const name = prefix + alias.name;
      const isType = !(symbol.flags & ts.SymbolFlags.Value) || alias.declarations.some(ts.isTypeOnlyExportDeclaration);
      return symbol.flags & ts.SymbolFlags.ValueModule ? exportsOf(symbol, `${name}.`) : [{ name, symbol, isType }];
    });
  const all = Object.entries(ENTRY_POINTS).flatMap(([entry, file]) =>
    exportsOf(checker.getSymbolAtLocation(program.getSourceFile(pathOf(file))), "")
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((each) => ({ entry, ...each })),
  );
  return {
    all,
    checker,
    files: program.getSourceFiles().filter(({ fileName }) => resolve(fileName).startsWith(pathOf(""))),
  };
}

/** Without comments or the names of files, so that neither rewording nor moving code changes the snapshot. */
function print(node) {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile());
  return text.replace(/^(export )?(default )?(declare )?/, "").replace(/import\("[^"]+"\)\./g, "");
}

/** The declarations that were reached, by name; overloads keep their order. */
function declarationsIn({ kept }) {
  const named = [...kept].filter(
    (node) => node.name && (ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node)),
  );
  const keyOf = (node) => `${node.name.text} ${ts.isFunctionDeclaration(node) ? "" : print(node)}`;
  return named.sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b))).map(print);
}

function helpOf(...words) {
  const bin = fileURLToPath(new URL("../bin/proptest.js", import.meta.url));
  const help = execFileSync(process.execPath, [bin, ...words, "--help"], { encoding: "utf8" });
  return stripVTControlCharacters(help);
}

/** The usage line, flags and subcommands in a command's help, without their descriptions. */
function describeCommand(...words) {
  const help = helpOf(...words);
  const [own, subcommands = ""] = help.split("\nCommands:\n");
  const choices = (term) => /\(choices:([^)]*)\)/.exec(term)?.[1].replace(/\s+/g, " ") ?? "";
  const flags = (own.match(/^ {2}-.*(\n {4,}.*)*/gm) ?? []).map(
    (term) => /^ {2}(\S+ ?)+/.exec(term)[0].trimEnd() + choices(term),
  );
  const names = subcommands.match(/(?<=^ {2})\w+/gm) ?? [];
  return [help.split("\n")[0], ...flags.sort(), ...names.flatMap((name) => describeCommand(name))];
}

function reporterNames() {
  return /--reporter <name\[=file\]>\s+([^;]+);/.exec(helpOf("merge"))[1].replace(/\s+/g, " ");
}

export function describeApi({ all } = readExports()) {
  const texts = emitDeclarations();
  const reach = new Reach(texts);
  const described = new Set();
  const sections = Object.entries(ENTRY_POINTS).map(([entry, file]) => {
    reach.keep(file, "*");
    const lines = all
      .filter((each) => each.entry === entry)
      .map(({ name, symbol, isType }) => {
        const heading = `${isType ? "type " : ""}${name}`;
        // What several entry points export is described once, but for the runtime, which ships alone.
        if (described.has(symbol) && entry !== "proptest" && entry !== "proptest/runtime") return heading;
        described.add(symbol);
        return `${heading}\n${symbol.declarations.map(print).join("\n").replace(/^/gm, "    ")}`;
      });
    return [`import from "${entry}"`, lines];
  });
  const exported = new Set(all.flatMap(({ symbol }) => symbol.declarations.map(print)));
  sections.push(
    [
      "Types that the exports mention, but that cannot be imported",
      declarationsIn(reach).filter((text) => !exported.has(text)),
    ],
    [
      "The command (the keys of its config file are those of Config, above)",
      [...describeCommand(), `Reporters: ${reporterNames()}`],
    ],
    [
      "The JSON report, which is a RunReport",
      declarationsIn(new Reach(texts).keep("runner/events.d.ts", "RunReport")).filter((text) => !exported.has(text)),
    ],
  );
  const heading = "The public API of proptest. Written by `npm run api`; see docs/architecture.md before changing it.";
  return `${[heading, ...sections.map(([title, lines]) => `## ${title}\n\n${lines.join("\n")}`)].join("\n\n")}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(SNAPSHOT, describeApi());
