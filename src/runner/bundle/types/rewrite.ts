import { realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import { MagicString } from "magic-string";
import * as ast from "typescript/ast";
import { type Checker, type Program, type Type, TypeFlags, type Symbol as TypeSymbol } from "typescript/sync";
import type { Description } from "../../../lib/derive/shape.js";
import { portablePath } from "../../project/root.js";
import { OWN_TYPES } from "../../project/tsconfig.js";
import type { Transformed } from "../transform.js";
import { type Extent, type Project, withProject } from "./compiler.js";
import { isTestFile, mayDerive } from "./hints.js";
import { importedBy } from "./inputs.js";
import { TypeReader } from "./reader.js";
import { refused, UNBOUND } from "./reading.js";
import { findRegistration, type Registration, registrationOf } from "./registrations.js";
import { Values } from "./values.js";
import { targetOf, Written } from "./written.js";

/** What bears on the registrations of a module, besides its imports. */
export interface Surroundings {
  /** The modules that run before every file. Those given by absolute paths may register types for it. */
  setupFiles?: readonly string[];
  /** Whether nothing imports the module. */
  isEntry?: boolean;
}

/** Gives each call that derives, as a new first argument, a description of its types. */
export function rewrite(path: string, text: string, { setupFiles = [], isEntry }: Surroundings): Transformed {
  const setup = setupFiles.filter((file) => isAbsolute(file)).map((file) => realpathSync(file));
  const isShared = setup.includes(path) || !(isEntry || isTestFile(path));
  return withProject(path, text, setup, (project) => {
    const lean = new Rewriter(project, "lean", path, setup, isShared);
    const result = lean.run();
    return lean.isInDoubt ? new Rewriter(project, "whole", path, setup, isShared).run() : result;
  });
}

/** The registrations that a module would get from others, with the code for their keys from `values`. */
export function registrationsAt(
  project: Project,
  path: string,
  setup: readonly string[],
  values: Values,
): Registration[] {
  return new Rewriter(project, "whole", path, setup, false, values).borrowAll();
}

/** Followed by its place among a file's registrations, the name of the function that stands for a type at run time. */
const KEY = "__proptestType";

type Callee = "of" | "register" | "auto";

class Rewriter {
  isInDoubt = false;
  private readonly program: Program;
  private readonly checker: Checker;
  private readonly file: ast.SourceFile;
  private readonly output: MagicString;
  private readonly written: Written;
  private readonly values: Values;
  private readonly registrations: Registration[] = [];
  private readonly errors: NonNullable<Transformed["errors"]> = [];

  constructor(
    private readonly project: Project,
    extent: Extent,
    private readonly path: string,
    private readonly setupFiles: readonly string[],
    /** Whether other modules may use what this one registers. */
    private readonly isShared: boolean,
    values?: Values,
  ) {
    this.program = project.open(extent);
    this.checker = this.program.getProject().checker;
    this.file = this.program.getSourceFile(path) as ast.SourceFile;
    this.output = new MagicString(this.file.text);
    this.written = new Written(this.checker);
    this.values = values ?? new Values(this.program, this.file);
  }

  run(): Transformed {
    const calls = this.findCalls(this.file);
    const derives = calls.some(([callee]) => callee !== "register");
    for (const [callee, call] of calls) if (callee === "register") this.register(call, derives || this.isShared);
    const own = this.registrations.length;
    if (derives) this.borrowAll();
    for (const [callee, call] of calls) if (callee !== "register") this.derive(call, callee);

    // Both are hoisted, so at the end of the file they move no line.
    for (let i = 0; i < own; i++) this.output.append(`\n${this.isShared ? "export " : ""}function ${KEY}${i}() {}`);
    for (const [specifier, name] of this.values.imports) {
      this.output.append(`\nimport * as ${name} from ${JSON.stringify(specifier)};`);
    }
    const roots = [this.path, ...this.project.globals, ...this.setupFiles];
    const inputs = [...this.project.configFiles, ...importedBy(this.program, roots)];
    if (calls.length === 0) return { inputs };
    const map = this.output.generateMap({ hires: "boundary", source: this.path }).toString();
    return { text: this.output.toString(), map, inputs, errors: this.errors };
  }

  borrowAll(): Registration[] {
    for (const path of this.lenders()) this.borrow(path);
    return this.registrations;
  }

  /** Calls are known by the type of what they call, whatever name it was imported under. */
  private findCalls(file: ast.SourceFile): [Callee, ast.CallExpression][] {
    const candidates: ast.CallExpression[] = [];
    const visit = (node: ast.Node): void => {
      if (ast.isCallExpression(node) && isCandidate(node)) candidates.push(node);
      node.forEachChild(visit);
    };
    visit(file);
    const callees = this.callees();
    return candidates.flatMap((call) => {
      const callee = callees.get(this.checker.getTypeAtLocation(call.expression));
      return callee ? [[callee, call]] : [];
    });
  }

  private callees(): Map<Type | undefined, Callee> {
    const { checker } = this;
    const member = (module: TypeSymbol | undefined, name: string): TypeSymbol =>
      targetOf(checker, checker.getMemberInModuleExports(module as TypeSymbol, name) as TypeSymbol);
    const own = checker.getSymbolOfSourceFile(OWN_TYPES);
    const auto = checker.getTypeOfPropertyOfType(checker.getTypeOfSymbol(member(own, "property")), "auto") as Type;
    return new Map([
      [checker.getTypeOfSymbol(member(member(own, "gen"), "of")), "of"],
      [checker.getTypeOfSymbol(member(member(own, "gen"), "register")), "register"],
      [auto, "auto"],
      [checker.getTypeOfPropertyOfType(auto, "skip"), "auto"],
    ]);
  }

  /** The modules whose registrations hold here, those that win first: what this one imports, then the setup files. */
  private lenders(): string[] {
    const { program, path } = this;
    const mayRegister = (each: string): boolean =>
      each !== path && mayDerive(each, program.getSourceFile(each)?.text ?? "");
    // One that imports this module may be building on its generators.
    const imported = importedBy(program, [path]).filter(
      (each) => mayRegister(each) && !isTestFile(each) && !importedBy(program, [each]).includes(path),
    );
    const setup = this.setupFiles.toReversed().flatMap((file) => importedBy(program, [file]));
    return [...new Set([...imported, ...setup.filter(mayRegister)])];
  }

  /** Takes up the registrations of another module, which reports their errors itself. */
  private borrow(path: string): void {
    const calls = this.findCalls(this.program.getSourceFile(path) as ast.SourceFile);
    const nodes = calls.flatMap(([callee, call]) => (callee === "register" && call.typeArguments?.[0]) || []);
    for (const [i, node] of nodes.entries()) {
      const registration = registrationOf(node, () => `${this.values.moduleAt(path)}.${KEY}${i}`, this.written);
      if (registration.type.isErrorType() || this.written.spell(node).missing) this.isInDoubt = true;
      else this.registrations.push(registration);
    }
  }

  private register(call: ast.CallExpression, isUsed: boolean): void {
    const [node] = call.typeArguments ?? [];
    if (!node) return;
    const key = KEY + this.registrations.length;
    const registration = registrationOf(node, () => key, this.written);
    const { name, type, alias } = registration;
    const earlier = findRegistration(this.registrations, type, alias ? [alias] : []);
    if (type.isErrorType() || this.written.spell(node).missing) {
      this.isInDoubt = true;
      this.fail(call, `gen.register<${name}>: the type ${name} does not resolve. Import or declare it.`);
    } else if (type.isTypeParameter()) this.fail(call, `gen.register<${name}>: ${name} is an open type parameter.`);
    else if (earlier && earlier.alias === alias)
      this.fail(call, `gen.register<${name}>: this file registers that type already.`);
    else if (!isUsed) {
      this.fail(
        call,
        `gen.register<${name}> holds only within its file, which derives nothing. Move it to the file that does, to a module that this imports, or to a setup file.`,
      );
    }
    this.registrations.push(registration);
    this.pass(call, `{ derived: 1, key: ${key} }`);
  }

  private derive(call: ast.CallExpression, callee: Callee): void {
    const reader = new TypeReader(this.checker, this.written, this.registrations, this.values, call);
    const roots = callee === "of" ? this.readTypeArgument(call, reader) : this.readParameters(call, reader);
    if (!roots) return;
    const description: Description = { roots, shapes: reader.finish() };
    this.isInDoubt ||= reader.isInDoubt;
    const links = reader.links.map((code) => `() => ${code}`).join(", ");
    // As text it parses faster, and a field named __proto__ stays a field.
    const json = JSON.stringify(JSON.stringify(description)).replace(
      /[\u2028\u2029]/g,
      (end) => `\\u${end.charCodeAt(0).toString(16)}`,
    );
    const site = `${portablePath(this.project.root, this.path)}:${this.placeOf(call).line}`;
    this.pass(call, `{ derived: 1, site: ${JSON.stringify(site)}, json: ${json}, links: [${links}] }`);
  }

  private readTypeArgument(call: ast.CallExpression, reader: TypeReader): Description["roots"] | undefined {
    const [node] = call.typeArguments ?? [];
    const name = node?.getText().replace(/\s+/g, " ") ?? "";
    return node && [{ name, shape: reader.read(this.written.typeOf(node), UNBOUND, node) }];
  }

  private readParameters(call: ast.CallExpression, reader: TypeReader): Description["roots"] | undefined {
    const { checker } = this;
    const body = call.arguments.at(-1);
    const signatures = body ? checker.getTypeAtLocation(body).getCallSignatures() : [];
    if (signatures.length !== 1) {
      this.isInDoubt = true;
      return this.fail(
        call,
        "The last argument must be the body: a function with one signature, whose parameters have types.",
      );
    }
    const parameters = [...signatures[0].getParameters()];
    if (parameters.length > 0 && isTestContext(checker.getTypeOfSymbol(parameters[parameters.length - 1])))
      parameters.pop();
    return parameters.map((parameter) => {
      const declaration = parameter.valueDeclaration?.resolve();
      const written = declaration && ast.isParameterDeclaration(declaration) ? declaration : undefined;
      const name = written?.name.getText().replace(/\s+/g, " ") ?? parameter.name;
      if (written?.dotDotDotToken) {
        return { name, shape: reader.add(refused("it is a rest parameter", "Take an array in its place")) };
      }
      const isVague = checker.getTypeOfSymbol(parameter).flags & TypeFlags.AnyOrUnknown;
      if (written && !written.type && (isVague || !ast.isIdentifier(written.name))) {
        return {
          name,
          shape: reader.add(refused("the parameter has no type", "Give it one (TestContext, if it is t)")),
        };
      }
      return { name, shape: reader.readField(parameter, false, UNBOUND).shape };
    });
  }

  private pass(call: ast.CallExpression, code: string): void {
    this.output.appendLeft(call.arguments.pos, `${code}, `);
  }

  private fail(call: ast.Node, message: string): undefined {
    this.errors.push({ message, ...this.placeOf(call) });
  }

  private placeOf(node: ast.Node): { line: number; column: number } {
    const { line, character } = this.file.getLineAndCharacterOfPosition(node.getStart());
    return { line: line + 1, column: character + 1 };
  }
}

function isCandidate(call: ast.CallExpression): boolean {
  return (
    Boolean(call.typeArguments) || (call.arguments.length > 1 && /auto/i.test(call.expression.getText().slice(-20)))
  );
}

function isTestContext(type: Type): boolean {
  const symbol = type.getSymbol();
  return (
    symbol?.name === "TestContext" &&
    symbol.declarations.some(({ path }) => path.endsWith("/lib/case/test-context.d.ts"))
  );
}
