import { fileURLToPath } from "node:url";

/** Like an `import` statement, refuses a name that the module at `url` does not export. */
export function withNames(namespace: object, url: string, names: readonly string[]): object {
  const missing = names.find((name) => !(name in namespace));
  if (missing === undefined) return namespace;
  const module = url.startsWith("file:") ? fileURLToPath(url) : url;
  throw new SyntaxError(`The requested module '${module}' does not provide an export named '${missing}'`);
}
