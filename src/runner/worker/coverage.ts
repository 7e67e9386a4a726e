import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import type { Profiler, Session } from "node:inspector";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { BundleCoverage } from "../bundle/coverage.js";

// c8 reads what Node writes to NODE_V8_COVERAGE as it exits. A worker is killed, and runs bundles, so it writes its own.

const BUNDLE = /\/[\da-f-]{36}(\.\w+)?\.mjs$/;
const OWN_FOLDER = new URL(".", import.meta.url).href;

/** Counts what this worker runs, if NODE_V8_COVERAGE asks for that. */
export class Coverage {
  private readonly folder = resolve(process.env.NODE_V8_COVERAGE ?? "");
  private readonly session = process.env.NODE_V8_COVERAGE ? startCounting() : undefined;
  private readonly bundles = new Map<string, BundleCoverage | undefined>();

  /** Writes the counts since the last call, as if Node had run the source files themselves. */
  save(): void {
    // A session in its own thread answers at once.
    this.session?.post("Profiler.takePreciseCoverage", (error, taken) => {
      if (error) throw error;
      const files = taken.result.filter(({ url }) => BUNDLE.test(url) || isProjectFile(url));
      const result = files.flatMap((script) => this.inSources(script));
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(join(this.folder, `coverage-${process.pid}-${randomUUID()}.json`), JSON.stringify({ result }));
    });
  }

  private inSources(script: Profiler.ScriptCoverage): Profiler.ScriptCoverage[] {
    const { url, functions } = script;
    if (!this.bundles.has(url)) {
      const isBundle = BUNDLE.test(url) && existsSync(`${fileURLToPath(url)}.map`);
      this.bundles.set(url, isBundle ? new BundleCoverage(url) : undefined);
    }
    return this.bundles.get(url)?.inSources(functions) ?? [script];
  }
}

/** One that Node loaded by itself, as for a computed `require`. */
function isProjectFile(url: string): boolean {
  return url.startsWith("file:") && !url.includes("/node_modules/") && !url.startsWith(OWN_FOLDER);
}

function startCounting(): Session {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  return session;
}
