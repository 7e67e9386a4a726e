import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { type Frame, formatSite, isUserFrame } from "../../lib/base/stack.js";
import type { Failure } from "../../lib/engine/result.js";
import type { ErrorReport } from "../../lib/value/error.js";
import { portablePath } from "../project/root.js";
import { LINE_BREAK, readText } from "../project/text.js";
import { asWritten, isModuleWrapper } from "./node/module-wrappers.js";

const EXCERPT_REACH = 2;

/** Turns places in bundles into places in the user's own files, relative to the project's root. */
export class SourceMaps {
  private readonly maps = new Map<string, TraceMap | undefined>();

  constructor(
    private readonly root: string,
    private readonly bundleFolder: string,
  ) {}

  /** Nothing for code that the bundler added. */
  frame(frame: Frame): Frame | undefined {
    const path = frame.file.startsWith("file:") ? fileURLToPath(frame.file) : frame.file;
    const map = dirname(path) === this.bundleFolder ? this.mapOf(path) : undefined;
    if (!map) return { ...frame, file: isAbsolute(path) ? portablePath(this.root, path) : path };
    const { source, line, column } = originalPositionFor(map, { line: frame.line, column: frame.column - 1 });
    if (!source?.startsWith("file:")) return undefined;
    const place = { file: portablePath(this.root, fileURLToPath(source)), line, column: column + 1 };
    return isModuleWrapper(frame.name) ? place : { ...frame, ...place };
  }

  /** `shown` is the line that has an excerpt already, which a cause need not repeat. */
  error(error: ErrorReport, shown?: Frame): ErrorReport {
    const frames = error.frames.flatMap((frame) => this.frame(frame) ?? []);
    const site = frames.find((frame) => isUserFrame({ ...frame, file: `/${frame.file}` }));
    const excerpt = site && !(shown && formatSite(shown) === formatSite(site)) && this.excerpt(site);
    const causes = error.causes?.map((cause) => this.error(cause, site));
    return {
      ...error,
      message: asWritten(error.message),
      frames,
      ...(excerpt && { excerpt }),
      ...(causes && { causes }),
    };
  }

  failure(failure: Failure): Failure {
    const errors = failure.errors.map((error) => this.error(error));
    return { ...failure, message: asWritten(failure.message), errors };
  }

  private excerpt(site: Frame): ErrorReport["excerpt"] {
    try {
      const lines = readText(resolve(this.root, site.file)).trimEnd().split(LINE_BREAK);
      const firstLine = Math.max(1, site.line - EXCERPT_REACH);
      return { site, firstLine, lines: lines.slice(firstLine - 1, site.line + EXCERPT_REACH) };
    } catch {
      return undefined;
    }
  }

  private mapOf(bundle: string): TraceMap | undefined {
    const path = `${bundle}.map`;
    if (!this.maps.has(path) && existsSync(path)) {
      this.maps.set(path, new TraceMap(readFileSync(path, "utf8"), pathToFileURL(path).href));
    }
    return this.maps.get(path);
  }
}
