import { uploadsFolder } from '../../coordinator/cluster/data-folder.js';
import { serve, type CoordinatorContext, type CoordinatorOptions } from '../../coordinator/cluster/serve.js';
import { InputError } from '../../shared/errors.js';
import { isLoopback, parseAddress } from '../../shared/wire/address.js';
import { loadPlugins } from '../plugins/load.js';
import type { PageOptions } from '../web/serve-page.js';
import { describeBuild } from './build.js';
import { ParcelAnalyst } from './parcel-analyst.js';

export interface CoordinatorSetup extends CoordinatorOptions, PageOptions {
  plugin?: readonly string[];
  /** Whether to run the plugins that come with a submission. */
  acceptPlugins?: boolean;
}

/** Hands the catalog and the web page to a coordinator, and runs it until the signal aborts. */
export async function runCoordinator(
  options: CoordinatorSetup,
  context: Omit<CoordinatorContext, 'analyst' | 'build' | 'servePage'>,
): Promise<void> {
  const { acceptPlugins = false, token, listen } = options;
  if (acceptPlugins && !token && !isLoopback(parseAddress(listen)))
    throw new InputError(
      'with --accept-plugins and no token, anyone on the network could run code here; set FAULTLINE_TOKEN',
    );
  const http = options.http === 'off' ? undefined : options.http;
  const servePage: CoordinatorContext['servePage'] = http
    ? async (parts, gate) => (await import('../web/serve-page.js')).servePage({ ...options, http }, parts, gate)
    : undefined;
  const plugins = await loadPlugins(options.plugin);
  const build = await describeBuild(plugins, acceptPlugins);
  const analyst = new ParcelAnalyst({ uploads: uploadsFolder(options.data), plugins: plugins.bundles }, acceptPlugins);
  try {
    await serve({ ...options, http }, { ...context, analyst, build, servePage });
  } finally {
    await analyst.close();
  }
}
