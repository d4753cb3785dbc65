import { uploadsFolder } from '../../coordinator/cluster/data-folder.js';
import { serve, type CoordinatorContext, type CoordinatorOptions } from '../../coordinator/cluster/serve.js';
import { loadPlugins } from '../plugins/load.js';
import { describeBuild } from './build.js';
import { ThreadAnalyst } from './thread-analyst.js';

/** Hands the catalog to a coordinator, and runs it until the signal aborts. */
export async function runCoordinator(
  options: CoordinatorOptions & { plugin?: readonly string[] },
  context: Omit<CoordinatorContext, 'analyst' | 'build'>,
): Promise<void> {
  const plugins = await loadPlugins(options.plugin);
  const build = await describeBuild(plugins);
  const analyst = new ThreadAnalyst({ uploads: uploadsFolder(options.data), plugins: plugins.bundles });
  try {
    await serve(options, { ...context, analyst, build });
  } finally {
    await analyst.close();
  }
}
