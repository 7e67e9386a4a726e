import * as library from "../../lib/index.js";

// The command and its workers are built with the library inside them, and a config or the code under test must get that
// same copy. The modules that stand for "proptest" look here first: scripts/parts.js writes them.
Object.defineProperty(globalThis, Symbol.for("proptest.library"), { value: library });
