import type { AnyNode, CallExpression } from "acorn";

// Which expressions are asserted, and which of their parts have a value worth showing. The code is the bundler's, where
// `assert(x)` may read `(0, import_node_assert.default)(x)` or `assert2(x)`.

const ASSERTS =
  /(^|\.)(assert|invariant|ok|isOk|isTrue)\d*$|^import_\w*(assert|strict|invariant)\d*\.(default|strict)$/;
/** These assert their subject if they compare it with `true`. */
const EQUALS = /(^|\.)(toBe|toEqual|toStrictEqual|equal|strictEqual|deepEqual|deepStrictEqual)\d*$/;
const EXPECTS = /(^|\.)expect\d*$/;
/** These have no value that their own text does not show. */
const EVIDENT = /^(Literal|ThisExpression|Super|PrivateIdentifier|(Arrow)?FunctionExpression|ClassExpression)$/;

/** What a call asserts to be true, if it does. */
export function assertedBy({ callee, arguments: args }: CallExpression): AnyNode | undefined {
  const name = nameOf(callee);
  const isEqualTo = (expected?: AnyNode): boolean =>
    EQUALS.test(name) && expected?.type === "Literal" && expected.value === true;
  const receiver = callee.type === "MemberExpression" ? callee.object : undefined;
  let asserted: AnyNode | undefined;
  if (receiver?.type === "CallExpression" && EXPECTS.test(nameOf(receiver.callee))) {
    if (name === ".toBeTruthy" || isEqualTo(args[0])) asserted = receiver.arguments[0];
  } else if (ASSERTS.test(name) || isEqualTo(args[1])) asserted = args[0];
  return asserted?.type === "SpreadElement" ? undefined : asserted;
}

/** The variables that a block's own statements return or assert, each with the value that its `const` has there. */
export function constantConditions(block: readonly AnyNode[]): [variable: AnyNode, value: AnyNode][] {
  const values = new Map<string, AnyNode>();
  return block.flatMap((node): [AnyNode, AnyNode][] => {
    if (node.type === "VariableDeclaration" && node.kind === "const")
      for (const { id, init } of node.declarations) if (id.type === "Identifier" && init) values.set(id.name, init);
    const call = node.type === "ExpressionStatement" && node.expression.type === "CallExpression" && node.expression;
    const used = node.type === "ReturnStatement" ? node.argument : call ? assertedBy(call) : undefined;
    const value = used?.type === "Identifier" && values.get(used.name);
    return value && !EVIDENT.test(value.type) ? [[used, value]] : [];
  });
}

/** With dots. It starts with one if it is a field of something that has no name. */
function nameOf(node: AnyNode): string {
  if (node.type === "Identifier") return node.name;
  if (node.type === "SequenceExpression") return nameOf(node.expressions[node.expressions.length - 1]);
  return node.type === "MemberExpression" && !node.computed ? `${nameOf(node.object)}.${nameOf(node.property)}` : "";
}

export interface Part {
  node: AnyNode;
  /** How many parts lie around it. */
  depth: number;
  /** A variable that is "given" to a call, or the "test" that `every` applies to each element. */
  role?: "given" | "test";
}

/** A condition and its parts, in the order of their text. Each can be wrapped in a call and keep its meaning. */
export function partsOf(condition: AnyNode): Part[] {
  const parts: Part[] = [];
  const pending: Part[] = [{ node: condition, depth: 0 }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    const { node, depth, role } = part;
    if (EVIDENT.test(node.type) || (node.type === "UnaryExpression" && node.argument.type === "Literal")) continue;
    // Wrapping a spread would break it, and an array is shown by its elements.
    const isShown = node.type !== "SpreadElement" && node.type !== "ArrayExpression";
    if (isShown) parts.push(part);
    const inner = within(node).map((each) => ({ role: isShown ? undefined : role, ...each, depth: depth + 1 }));
    pending.push(...inner.reverse());
  }
  return parts;
}

function within(node: AnyNode): Omit<Part, "depth">[] {
  const plain = (...nodes: (AnyNode | null)[]): { node: AnyNode }[] => nodes.flatMap((node) => (node ? { node } : []));
  switch (node.type) {
    case "BinaryExpression":
    case "LogicalExpression":
      return plain(node.left, node.right);
    case "ConditionalExpression":
      return plain(node.test, node.consequent, node.alternate);
    case "UnaryExpression":
      // `typeof` takes a variable that does not exist, and `delete` a place.
      return node.operator === "delete" || (node.operator === "typeof" && node.argument.type === "Identifier")
        ? []
        : plain(node.argument);
    case "ArrayExpression":
      return plain(...node.elements);
    case "SpreadElement":
      return plain(node.argument);
    case "AwaitExpression":
      return within(node.argument);
    case "MemberExpression":
      return [...computedIn(node.object), ...plain(node.computed ? node.property : null)];
    case "CallExpression":
      return withinCall(node);
    default:
      return [];
  }
}

/** Of `sort(xs)[i].length`, the call and the index are shown, but not each object on the way. */
function computedIn(object: AnyNode): Omit<Part, "depth">[] {
  if (object.type === "Identifier") return [];
  return object.type === "MemberExpression" ? within(object) : [{ node: object }];
}

function withinCall({ callee, arguments: args }: CallExpression): Omit<Part, "depth">[] {
  // A helper of the bundler stands for one variable or field of the source.
  if (nameOf(callee).startsWith("__")) return [];
  const receiver = callee.type === "MemberExpression" ? [callee.object] : [];
  // `Math`, and what the bundler makes of an import, are not the user's values.
  const given = [...receiver.filter((each) => !/^([A-Z]|import_)/.test(nameOf(each))), ...args];
  const parts = given.map((node) => ({ node, ...(node.type === "Identifier" && { role: "given" as const }) }));
  const [test] = args;
  const hasTest = nameOf(callee).endsWith(".every") && test?.type === "ArrowFunctionExpression" && !test.async;
  return hasTest && test.expression ? [...parts, { node: test.body, role: "test" }] : parts;
}
