import { type AnyNode, parse } from "acorn";

/** Every node of a module, with its line and column. */
export function nodesOf(text: string): Iterable<AnyNode> {
  return nodesIn(parse(text, { ecmaVersion: "latest", sourceType: "module", locations: true }));
}

/** A node and all below it, in the order of the text. Parents come before their children. */
export function* nodesIn(root: AnyNode): Iterable<AnyNode> {
  // A long chain would overflow a recursion.
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node;
    if (node.type === "ImportDeclaration") continue;
    const fields = Object.values(node);
    for (let i = fields.length - 1; i >= 0; i--) {
      const field = fields[i];
      if (Array.isArray(field)) for (let at = field.length - 1; at >= 0; at--) field[at] && pending.push(field[at]);
      else if (typeof field?.type === "string") pending.push(field);
    }
  }
}
