import { groupBy } from "../../lib/base/group.js";
import { UsageError } from "../../lib/base/usage.js";
import { type Bundle, type BundleOptions, bundle } from "../bundle/bundle.js";
import { LiteralIndex } from "../bundle/literals/literal-index.js";
import type { Debugging, ViteSettings } from "../bundle/settings.js";
import { askVite, isViteProject } from "../bundle/vite/ask.js";
import { type Project, Projects, portablePath } from "../project/root.js";
import type { LoadedConfig } from "./config.js";

/** What the files under one config are bundled with. */
export interface BundleContext {
  project: Project;
  scratch: string;
  loaded: LoadedConfig;
  debugging?: Debugging;
  warn(message: string): void;
}

/** Gives a bundle for each path, made with the config's settings and those of the Vite project that it lies in. */
export async function bundleFiles(
  paths: readonly string[],
  context: BundleContext,
  options: Pick<BundleOptions, "platform" | "isSeparate" | "isBundled" | "literals" | "transforms">,
): Promise<Promise<Bundle>[]> {
  const { project, scratch, loaded, debugging } = context;
  const bundles = new Map<string, Promise<Bundle>>();
  const literals = options.literals ?? new LiteralIndex(project.root);
  for (const [viteRoot, group] of byViteRoot(paths, context)) {
    const vite = viteRoot === undefined ? undefined : await viteSettingsOf(viteRoot, context);
    const settings = { ...loaded.bundling, vite, debugging };
    const made = bundle(group, project.root, scratch, { ...options, settings, literals, plugins: loaded.plugins });
    for (const [i, path] of group.entries()) bundles.set(path, made[i]);
  }
  return paths.map((path) => bundles.get(path) as Promise<Bundle>);
}

/** In a monorepo, a package may have its own Vite and no config of ours. */
function byViteRoot(paths: readonly string[], { project, loaded }: BundleContext): Map<string | undefined, string[]> {
  const { vite } = loaded.config;
  const projects = new Projects(project.root);
  const known = new Map<string, boolean>();
  const hasVite = ({ root }: Project): boolean => {
    if (!known.has(root)) known.set(root, (vite && root === project.root) || isViteProject(root));
    return known.get(root) as boolean;
  };
  return groupBy(paths, (path) => {
    const around = projects.around(path);
    const within = around.slice(0, around.findIndex(({ root }) => root === project.root) + 1);
    return vite === false ? undefined : within.find(hasVite)?.root;
  });
}

/** A project whose files need nothing of Vite can still run without it, unless its config insists. */
async function viteSettingsOf(
  root: string,
  { project, loaded, warn }: BundleContext,
): Promise<ViteSettings | undefined> {
  const { settings, error } = await askVite(root);
  if (settings) return settings;
  const problem = `Vite's settings in ${portablePath(project.root, root) || "."} could not be read: ${error}`;
  if (loaded.config.vite) throw new UsageError(problem);
  warn(`${problem}\nThe files ran without them. Mend that, or set vite: false in proptest.config.ts.`);
}
