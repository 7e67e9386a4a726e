import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { basename } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { OWN_ENTRIES } from "../../bundle/library.js";

/** What bundles import, and the file of dist/ that each name stands for. */
const OWN_MODULES = { ...Object.fromEntries(OWN_ENTRIES), "proptest/page": "page.js" };

interface Resource {
  type: string;
  read(): string;
}

/**
 * The pages' server, on loopback. It knows a list of resources, and never turns an address into a path.
 * Every address holds a secret, so that no other user of the machine can read the project's code.
 */
export class PageServer {
  private readonly folder = `/${randomUUID()}/`;
  private readonly resources = new Map<string, Resource>();
  private readonly http: Server = createServer(({ url = "" }, response) => {
    const resource = this.resources.get(url.split("?", 1)[0]);
    if (!resource) response.writeHead(404).end();
    else response.writeHead(200, { "content-type": `${resource.type}; charset=utf-8` }).end(resource.read());
  });

  /** The address of the blank page in which files run. */
  get url(): string {
    return `http://127.0.0.1:${(this.http.address() as AddressInfo).port}${this.folder}`;
  }

  async open(): Promise<void> {
    const imports = Object.entries(OWN_MODULES).map(([name, file]) => [name, this.folder + file]);
    const page = `<!doctype html><html><head><title>proptest</title><link rel="icon" href="data:,">
<script type="importmap">${JSON.stringify({ imports: Object.fromEntries(imports) })}</script></head><body></body></html>`;
    this.resources.set(this.folder, { type: "text/html", read: () => page });
    for (const { path, text } of await bundleOwnModules()) this.addScript(pathToFileURL(path).href, () => text);
    await once(this.http.listen(0, "127.0.0.1"), "listening");
  }

  /** Serves the bundle at a `file:` URL, and returns its address. */
  publish(fileUrl: string): string {
    return this.url + this.addScript(fileUrl, () => readFileSync(new URL(fileUrl), "utf8"));
  }

  close(): void {
    this.http.close();
    this.http.closeAllConnections();
  }

  /** Stacks name the script by its file, as they do in Node, so that the same code can sort and map their frames. */
  private addScript(fileUrl: string, read: () => string): string {
    const name = basename(fileUrl);
    const sourceUrl = fileUrl.replaceAll("'", "%27");
    this.resources.set(this.folder + name, {
      type: "text/javascript",
      read: () => `${read()}\n//# sourceURL=${sourceUrl}`,
    });
    return name;
  }
}

/** dist/ leaves its dependencies to Node, so a page needs it bundled once more. Nothing is written. */
async function bundleOwnModules(): Promise<{ path: string; text: string }[]> {
  const dist = fileURLToPath(new URL(".", import.meta.url));
  const { outputFiles } = await build({
    entryPoints: [...new Set(Object.values(OWN_MODULES))].map((file) => dist + file),
    outdir: dist,
    allowOverwrite: true,
    write: false,
    bundle: true,
    splitting: true,
    format: "esm",
    logLevel: "silent",
  });
  return outputFiles;
}
