import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadCampaign } from '../dist/index.js';
import { catalog } from '../dist/models/catalog.js';
import { formatResult } from '../dist/report/formats.js';
import { ROOT } from './support/cli.js';
import { open, run } from './support/in-process.js';

const EXAMPLES = join(ROOT, 'examples');
const files = readdirSync(EXAMPLES).filter((file) => file.endsWith('.yaml'));

test.each(catalog.ids)('%s has an example for init that needs no other file', async (id) => {
  const campaign = await loadCampaign(join(EXAMPLES, `${id}.yaml`));
  expect(campaign.model).toBe(id);
  expect((await open(campaign)).job.inputs).toEqual([]);
});

describe.each(files)('%s', (file) => {
  test('runs at its first point, and its filled-in campaign is the same campaign', async () => {
    const campaign = await loadCampaign(join(EXAMPLES, file));
    const { job, runner } = await open(campaign);
    expect((await open(job.campaign, { folder: join(EXAMPLES, 'data') })).job).toEqual(job);

    // A few trials of each stratum: what the models compute is tested elsewhere.
    const strata = (await runner.prepare(job.points[0].spec)).layout?.plan.strata ?? [];
    const trials = Math.max(1, strata.length * Math.min(200, ...strata.map(({ blockTrials }) => blockTrials)));
    const result = await run({ ...campaign, sweep: {}, stop: { trials } });
    expect(result.status).toBe('complete');
    const measured = Object.values<any>(result.points[0].schemes).flatMap(Object.entries<any>);
    expect(new Set(measured.map(([metric]) => metric))).toEqual(new Set(campaign.metrics));
    for (const [, { value, low, high, unit, method }] of measured) {
      expect(unit && method).toBeTruthy();
      if (value !== null)
        expect([low ?? value, value, high ?? value]).toEqual(
          [low ?? value, value, high ?? value].sort((a, b) => a - b),
        );
    }
    for (const format of ['table', 'csv']) expect(await formatResult(result, format)).not.toMatch(/NaN|\[object/);
  });
});
