// Builds the page of `--reporter html`: one file, with its script and style inside it.
import { createHash } from "node:crypto";
import { build } from "esbuild";

async function inline(entry) {
  const options = { bundle: true, minify: true, write: false, format: "iife", target: "es2023", logLevel: "warning" };
  const { outputFiles } = await build({ ...options, entryPoints: [`src/cli/reporters/page/${entry}`] });
  const [{ text }] = outputFiles;
  return { text, source: `'sha256-${createHash("sha256").update(text).digest("base64")}'` };
}

export async function reportPage() {
  const [script, style] = await Promise.all([inline("main.ts"), inline("style.css")]);
  // The browser itself then refuses any request, and any script but this one.
  const policy = `default-src 'none'; img-src data:; script-src ${script.source}; style-src ${style.source}`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>proptest</title>
<link rel="icon" href="data:,">
<style>${style.text}</style>
<body>
<p id="blocked">This report draws itself with a script. If you can read this, download the file and open it from disk.</p>
<script id="report" type="application/json">{{report}}</script>
<script>${script.text}</script>
`;
}
