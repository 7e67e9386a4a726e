// esbuild writes each import of an installed package where it falls among the project's modules, but Node would
// hoist them all. A package would then load before the module that sets its variables or polyfills its globals.

export const IMPORT = /^import (?:((?:[^;"]|"[^"\n]*")*?) from )?("[^"\n]*");$/gm;
const NO_CODE = /^(?:\/\/.*\n|\n)*$/;

/** Turns the imports of packages that follow any of the project's code into awaited ones, on the same lines. */
export function keepImportOrder(code: string, packageUrls: ReadonlySet<string>, deferAll: boolean): string {
  let codeFreeTo = deferAll ? -1 : startOfEagerCode(code);
  return code.replace(IMPORT, (statement, clause: string | undefined, url: string, at: number) => {
    if (codeFreeTo >= 0 && NO_CODE.test(code.slice(codeFreeTo, at))) {
      codeFreeTo = Math.max(codeFreeTo, at + statement.length);
      return statement;
    }
    codeFreeTo = -1;
    if (!packageUrls.has(url.slice(1, -1))) return statement;
    return withLinesOf(statement, awaited(clause ?? "", url));
  });
}

/** Pads a replacement, so that what follows stays on its line. */
export function withLinesOf(original: string, replacement: string): string {
  return replacement + "\n".repeat(original.split("\n").length - 1);
}

/** First come esbuild's helpers and the modules that it wraps to run later. A comment heads each module. */
function startOfEagerCode(code: string): number {
  const lastWrapper = Math.max(code.lastIndexOf(" = __esm({\n"), code.lastIndexOf(" = __commonJS({\n"));
  return code.indexOf("\n// ", lastWrapper) + 1;
}

/** A statement that does what an import with this clause does. */
export function awaited(clause: string, url: string): string {
  const [, fallback, namespace, list = ""] = /^([^\s,{*]+)?,? ?(?:\* as (\S+)|\{(.*)\})?$/s.exec(clause) ?? [];
  const members = Array.from(list.matchAll(/("[^"]*"|[^\s,]+)(?: as ([^\s,]+))?/g), ([, name, local = name]) => [
    name.startsWith('"') ? name : `"${name}"`,
    local,
  ]);
  if (fallback) members.push(['"default"', fallback]);
  const loading = `await __proptest.load(${url}, [${members.map(([name]) => name)}])`;
  const pattern = `{ ${members.map((member) => member.join(": ")).join(", ")} }`;
  return namespace ? `var ${namespace} = ${loading}, ${pattern} = ${namespace};` : `var ${pattern} = ${loading};`;
}
