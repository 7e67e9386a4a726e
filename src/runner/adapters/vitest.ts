import { useAdapter } from "../../lib/engine/registry.js";
import { adapter } from "./host/vitest.js";

export * from "../../lib/index.js";

useAdapter(adapter);
