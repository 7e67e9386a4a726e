// esbuild wraps each module of a shared bundle in a function, and runs those through helpers of its own. These edits hand
// that to a `ModuleGraph`, which the bundle knows as `__proptest`. No edit moves a line, so the source map holds.

/** `x = __toESM(require_y())`: an ES module imports a package or a CommonJS module. */
const IMPORT = /^( +(?:var )?)([\w$]+) = __toESM(\((require_[\w$]+)\(\)(?:, 1)?\));$/gm;

export function withOwnHelpers(code: string): string {
  return (
    withLinkedImports(code)
      .replace(/^var __esm = /m, "$&__proptest.esm, __unusedEsm = ")
      .replace(/^var __commonJS = /m, "$&__proptest.commonJs, __unusedCommonJs = ")
      // The methods that wrap modules would have their names in stacks, and give an ES module `arguments`.
      .replace(/( = __esm\(\{\n {2})(async )?("[^\n]*")\(\) \{$/gm, '$1name: $3, "": $2() => {')
      .replace(/( = __commonJS\(\{\n {2})("[^\n]*")(\([\w, ]*\) \{)$/gm, '$1name: $2, ""$3')
  );
}

function withLinkedImports(code: string): string {
  // esbuild reads each imported name as a field of a variable that it has made up.
  const names = new Map<string, Set<string>>();
  for (const [, variable, name] of code.matchAll(/(?<![\w$.])(import_\w+)\.([\w$]+)/g)) {
    names.set(variable, (names.get(variable) ?? new Set<string>()).add(name));
  }
  const bindings: string[] = [];
  const linked = code.replace(IMPORT, (_, lead: string, variable: string, args: string, require: string) => {
    const assign = (checked: string[]): string =>
      `${variable} = __proptest.link(__toESM, ${JSON.stringify(checked)})${args}`;
    if (!lead.includes("var")) bindings.push(`__proptest.bind(${require}, () => ${assign([])});`);
    return `${lead}${assign([...(names.get(variable) ?? [])])};`;
  });
  return linked + bindings.join("\n");
}

/** Takes the bundler's additions out of a message that quotes code, as those of `assert` and of V8 do. */
export function asWritten(message: string): string {
  return message
    .replace(/\(__proptest\.read\([\w$]+, "[\w$]+", "([\w$]+)"\)\)/g, "$1")
    .replace(/\bjavascript_export_\w+\.meta\b/g, "import.meta")
    .replace(/\(0 ?, (import_\w+\.[\w$]+)\)/g, "$1")
    .replace(/\bimport_(?:strict|(?:node_)?assert)\d*\.default\b/g, "assert")
    .replace(/(?<![\w$./"'])import_\w+\.(?!default\b)(?=[\w$]+(?:[.(]| is not ))/g, "");
}

/** Whether a name in a stack is the one that V8 makes up for the function around a module's top level. */
export function isModuleWrapper(name = ""): boolean {
  return /^__(esm|commonJS)\./.test(name);
}
