import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { backUp } from '../../dist/runtime/cluster/backup.js';
import { runCoordinator } from '../../dist/runtime/cluster/run-coordinator.js';
import { loadPlugins } from '../../dist/runtime/plugins/load.js';
import { openParcel, packParcel } from '../../dist/runtime/plugins/parcel.js';
import { TestCluster, until } from '../support/cluster.js';

const CAMPAIGN = { model: 'dial', stop: { trials: 640 } };
let cluster;

/** Every trial gives `reading`, through a global that a second version on the same thread would overwrite. */
function dial(reading) {
  const folder = join(cluster.folder, `dial-${reading}`);
  mkdirSync(join(folder, 'lib'), { recursive: true });
  writeFileSync(join(folder, 'lib/reading.ts'), `export const reading: number = ${reading};`);
  writeFileSync(
    join(folder, 'plugin.ts'),
    `import { existsSync, writeFileSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    import { reading } from './lib/reading.ts';
    globalThis.reading = reading;
    const hooks = ${JSON.stringify(cluster.hooks)};
    writeFileSync(hooks + '/loaded-' + process.pid, '');
    export default ({ z, defineModel }) => ({ models: [defineModel({
      id: 'dial', version: 1, summary: 'A dial', params: z.strictObject({}), scheme: z.strictObject({}),
      metrics: { shown: { label: 'shown', unit: 'V', better: 'lower' } }, defaultMetrics: ['shown'],
      prepare: () => ({ sampler: {
        strata: [{ name: 'all', weight: 1, blockTrials: 64 }], observables: ['shown'],
        estimands: { shown: { kind: 'mean', of: 'shown' } },
        async runBlock(block, recorder) {
          while (block.firstTrial >= 320 && existsSync(hooks + '/hold-dial')) await setTimeout(20);
          for (let trial = 0; trial < block.trials; trial++) recorder.set(0, 0, globalThis.reading), recorder.endTrial(trial);
        },
      } }),
    })] });`,
  );
  return join(folder, 'plugin.ts');
}

const submit = (plugin, more = {}) => cluster.client.submit(CAMPAIGN, { plugins: [plugin], ...more });
const hasLoaded = ({ child }) => existsSync(join(cluster.hooks, `loaded-${child.pid}`));
const shownIn = ({ points }) => Object.values<any>(points[0].schemes)[0].shown.value;

beforeAll(async () => {
  cluster = await TestCluster.create({ FAULTLINE_PLUGIN: undefined, FAULTLINE_ACK_WAIT: '60' });
  await cluster.startNats();
});
afterAll(() => cluster.close());

test('plugins that are sent run only where they are accepted, and stay with their campaigns', async () => {
  const [one, two] = [dial(1), dial(2)];
  const plain = cluster.startWorker();
  const unwilling = cluster.startCoordinator();
  await expect(submit(one)).rejects.toThrow(/lacks the plugin plugin.ts .* or with --accept-plugins/);
  await unwilling.kill();

  // A worker that does not accept plugins leaves their campaigns waiting, and serves the others.
  const release = cluster.hook('hold', 'dial');
  cluster.startCoordinator(['--accept-plugins']);
  await cluster.coordinator.logs('worker joined');
  const ids = [await submit(one), await submit(two)];
  expect((await cluster.client.status(ids[0])).reason).toMatch(/waiting for a worker with --accept-plugins/);
  expect((await cluster.client.list()).warnings.join()).toContain(`${ids[1]} brought its own plugins`);
  const builtIn = await cluster.client.submit({ model: 'die-yield', estimator: 'exact', metrics: ['yield'] });
  expect(await cluster.ending(builtIn)).toMatchObject({ state: 'complete' });

  // Two versions run side by side, through a restart.
  const willing = cluster.startWorker({ FAULTLINE_ACCEPT_PLUGINS: '1', FAULTLINE_THREADS: '2' });
  await until(async () =>
    (await cluster.client.list()).campaigns.some(({ trials, model }) => model === 'dial' && trials),
  );
  await cluster.coordinator.kill();
  cluster.startCoordinator(['--accept-plugins']);
  release();
  for (const id of ids) expect(await cluster.ending(id)).toMatchObject({ state: 'complete', trials: 640 });
  const results = await Promise.all(ids.map((id) => cluster.client.results(id)));
  expect(results.map(shownIn)).toEqual([1, 2]);
  expect([unwilling, plain, willing].map(hasLoaded)).toEqual([false, false, true]);
  await expect(submit(two, { resume: ids[0] })).rejects.toThrow(/differ in their plugins/);

  // A downloaded run repeats from its own copy of the plugin.
  const out = join(cluster.folder, 'copy');
  await cluster.client.download(ids[1], out);
  expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'))).toEqual(results[1]);
  const [, kept] = /run campaign.yaml --plugin (plugins\/\S+)/.exec(readFileSync(join(out, 'repeat.sh'), 'utf8'))!;
  const again = await cluster.run([
    'run',
    join(out, 'campaign.yaml'),
    '--plugin',
    join(out, kept),
    '--format',
    'json',
    '--threads',
    1,
  ]);
  expect(again.stdout).toBe(readFileSync(join(out, 'result.json'), 'utf8'));

  // Plugins are backed up and deleted with their campaigns.
  const data = join(cluster.folder, 'data');
  expect(await backUp(data, join(cluster.folder, 'backup'))).toEqual({ campaigns: 3, files: 2 });
  expect(await cluster.client.delete(ids[0])).toMatchObject({ files: 1 });
  expect(readdirSync(join(data, 'inputs'))).toHaveLength(1);
}, 600_000);

test('sent code is never accepted from a network with no token', async () => {
  await expect(runCoordinator({ listen: '0.0.0.0:0', insecure: true, acceptPlugins: true }, {})).rejects.toThrow(
    /anyone on the network could run code/,
  );
});

test.each(['../outside.js', '/outside.js', 'a/../../outside.js', 'a\\..\\outside.js'])(
  'a parcel may not place a file at %s',
  async (place) => {
    const parcel = JSON.parse(packParcel((await loadPlugins([dial(3)])).bundles[0]).toString());
    expect(Object.keys(openParcel(JSON.stringify(parcel)).sources)).toEqual(['plugin.ts', 'lib/reading.ts']);
    expect(() => openParcel(JSON.stringify({ ...parcel, sources: { [place]: '' } }))).toThrow(/malformed/);
  },
);
