import { readFileSync } from 'node:fs';
import type { PointSpec } from '../../shared/campaign/campaign.js';
import type { Build } from '../../shared/wire/generated/messages.js';
import { PreparedPoint } from '../../worker/prepared-point.js';
import type { LoadedPlugins } from '../plugins/load.js';

/** A point with no model, whose canary therefore shows the JavaScript engine's arithmetic alone. */
const NO_POINT: PointSpec = {
  key: '',
  model: '',
  modelVersion: 0,
  seed: 0,
  estimator: 'exact',
  metrics: [],
  params: {},
  schemes: [],
};

/** What a coordinator and its workers must have in common. */
export async function describeBuild({ catalog, plugins }: LoadedPlugins, acceptsPlugins = false): Promise<Build> {
  const models = await Promise.all(catalog.ids.map((id) => catalog.load(id)));
  const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
  return {
    version: (JSON.parse(manifest) as { version: string }).version,
    nodeVersion: process.versions.node,
    models: models.map(({ id, version }) => ({ id, version })),
    plugins: plugins.map(({ sha256 }) => sha256),
    canary: await new PreparedPoint(NO_POINT, {}).canary(),
    ...(acceptsPlugins && { acceptsPlugins }),
  };
}
