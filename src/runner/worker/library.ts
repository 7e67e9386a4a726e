import * as library from "../../lib/index.js";

// A worker is built with the library inside it, and the code under test must get that same copy. Both modules that
// stand for "proptest" look here first: scripts/closure.js writes them.
Object.defineProperty(globalThis, Symbol.for("proptest.library"), { value: library });
