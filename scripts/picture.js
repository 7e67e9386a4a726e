// Makes docs/report.png from a real run: `npm run build && node scripts/picture.js`. Needs Chromium, Chrome or Edge.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";

const STYLE = `
  body { margin: 0 }
  pre { display: inline-block; margin: 0; padding: 22px 28px; border-radius: 10px; background: #12161d; color: #dde3ec;
        font: 14px/17px "DejaVu Sans Mono", Menlo, Consolas, monospace }
  .c1 { font-weight: bold } .c2 { color: #8590a1 } .c31 { color: #ff7b85 } .c32 { color: #5bd08c }
  .c33 { color: #e9b651 } .c35 { color: #c79bf5 } .c36 { color: #72c6f5 }`;

function run() {
  const cwd = mkdtempSync(join(tmpdir(), "proptest-picture-"));
  cpSync("fixtures/showcase", cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const args = [resolve("bin/proptest.js"), "--seed", "7"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env: { FORCE_COLOR: "1" },
    encoding: "utf8",
  });
  rmSync(cwd, { recursive: true });
  if (status !== 1) throw new Error(`The run should have failed one property.\n${stdout}${stderr}`);
  return stdout.trimEnd();
}

const markup = run()
  .replaceAll("&", "&amp;")
  .replaceAll("<", "&lt;")
  .replace(/\p{Cc}\[(\d+)m/gu, (_, code) => (code === "22" || code === "39" ? "</span>" : `<span class="c${code}">`));

async function importSource(path) {
  const { outputFiles } = await build({
    entryPoints: [path],
    bundle: true,
    format: "esm",
    platform: "node",
    write: false,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

const { findBrowser } = await importSource("src/runner/pool/browser/find.ts");
const { launchOptions } = await importSource("src/runner/pool/browser/launch.ts");
const browser = await chromium.launch(launchOptions(findBrowser(process.cwd())));
try {
  const page = await browser.newPage({ deviceScaleFactor: 1.4 });
  await page.setContent(
    `<style>${STYLE}</style><pre><span class="c2">$</span> npx proptest --seed 7\n\n${markup}</pre>`,
  );
  await page.locator("pre").screenshot({ path: "docs/report.png", omitBackground: true });
} finally {
  await browser.close();
}
