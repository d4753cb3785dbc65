import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { InputError } from '../../dist/index.js';
import { catalog } from '../../dist/models/catalog.js';
import { loadJob } from '../../dist/runtime/local/load-job.js';
import { LocalFiles } from '../../dist/runtime/local/local-files.js';
import { jsonSchemaOf } from '../../dist/shared/campaign/check.js';
import { withValue } from '../../dist/shared/campaign/paths.js';
import { resolveCampaign } from '../../dist/shared/campaign/resolve.js';
import { optionsOf } from '../../dist/shared/campaign/tidy.js';
import { ROOT, scratch } from '../support/cli.js';
import { open, run } from '../support/in-process.js';

const EXAMPLES = join(ROOT, 'examples');
const examples = readdirSync(EXAMPLES)
  .filter((name) => name.endsWith('.yaml'))
  .map((name) => parse(readFileSync(join(EXAMPLES, name), 'utf8'), { merge: true }));

/** Every key under a schema that takes one of several words or flags, with them. */
function choiceKeys(schema, root = schema, path: string[] = [], found = new Map()) {
  for (const option of optionsOf(schema, root)) {
    const values = option.type === 'boolean' ? [true, false] : (option.enum ?? [option.const]);
    const key = path.join('.');
    found.set(
      key,
      [...new Set([...(found.get(key) ?? []), ...values])].filter((value) => value !== undefined),
    );
    if (path.length < 4)
      for (const [name, child] of Object.entries(option.properties ?? {}))
        choiceKeys(child, root, [...path, name], found);
  }
  return [...found].filter(([, values]) => values.length > 1);
}

test.each(catalog.ids)('%s: a sweep of any choice gives each point as it is alone, and runs again', async (id) => {
  // Defaults come from the schemas alone; leaving out `prepare` lets more combinations through.
  const model = { ...(await catalog.load(id)), prepare: () => ({}) };
  const context = { catalog: { ids: [id], load: async () => model }, files: new LocalFiles(EXAMPLES) };
  const resolve = (campaign) => resolveCampaign(campaign, context);
  const refused = (error) => void expect(error).toBeInstanceOf(InputError);
  const keys = [
    ...choiceKeys(jsonSchemaOf(model.params)).map(([key, values]) => [`params.${key}`, values]),
    ...choiceKeys(jsonSchemaOf(model.scheme)).map(([key, values]) => [`schemes.0.${key}`, values]),
  ];
  const bases = examples
    .filter((example) => example.model === id && !example.choose && !example.solve)
    .flatMap(({ params, schemes = [{}] }) => [
      { model: id, params, schemes: [{ ...schemes.at(-1), name: 'a' }] },
      { model: id, params, schemes: [{ name: 'a' }] },
    ]);
  let swept = 0;
  for (const base of [{ model: id, schemes: [{ name: 'a' }] }, ...bases]) {
    for (const [key, values] of keys) {
      const alone = new Map();
      for (const value of values) {
        const job = await (async () => resolve(withValue(base, key.split('.'), value)))().catch(refused);
        if (job) alone.set(job.points[0].spec.key, value);
      }
      for (const order of alone.size > 1 ? [[...alone], [...alone].reverse()] : []) {
        const job = await resolve({ ...base, sweep: { [key]: order.map(([, value]) => value) } });
        expect(
          job.points.map(({ spec }) => spec.key),
          key,
        ).toEqual(order.map(([identity]) => identity));
        expect(JSON.stringify(await resolve(job.campaign)), key).toBe(JSON.stringify(job));
        swept++;
      }
    }
  }
  expect(swept > 0).toBe(keys.length > 0);
});

test("a swept kind does not take the first kind's defaults", async () => {
  const campaign = { model: 'interleaved-memory', metrics: ['reliability'], stop: { trials: 500 } };
  const swept = await run({
    ...campaign,
    schemes: [{ name: 'a', kind: 'erftim' }],
    sweep: { 'schemes.a.kind': ['spare-banks', 'sbftim-1'] },
  });
  const alone = await run({ ...campaign, schemes: [{ name: 'a', kind: 'sbftim-1' }] });
  expect(swept.points[1].schemes).toEqual(alone.points[0].schemes);
  expect(JSON.stringify(await run(swept.campaign))).toBe(JSON.stringify(swept));
});

const DRAM = { model: 'dram-field', schemes: [{ name: 'a' }, { name: 'b', code: 'secded-72' }] };

describe('--set', () => {
  const load = async (sweep, path, value) =>
    (await loadJob(join(scratch({ 'c.json': { ...DRAM, sweep } }), 'c.json'), [{ flag: '--set', path, value }])).job;

  test.each(['params.scale', 'scale'])('replaces the sweep of %s, and no other', async (key) => {
    const { campaign, points } = await load({ Scale: [1, 2], years: [3, 4] }, key, 7);
    expect(campaign.sweep).toEqual({ years: [3, 4] });
    expect(points.map(({ spec }) => spec.params.scale)).toEqual([7, 7]);
  });

  test('reaches inside swept mappings', async () => {
    const { points } = await load({ variation: [{ cv: 0 }, { cv: 1 }] }, 'params.variation.acceleration', 7);
    expect(points.map(({ spec }) => spec.params.variation)).toMatchObject([
      { cv: 0, acceleration: 7 },
      { cv: 1, acceleration: 7 },
    ]);
  });

  test('takes every scheme at once, and will not split a sweep of all', async () => {
    const sweep = { 'schemes.*.scrub': ['1h', '2h'] };
    const { points } = await load(sweep, 'schemes.*.scrub', '3h');
    expect(points.map(({ spec }) => spec.schemes.map(({ scrub }) => scrub))).toEqual([['3h', '3h']]);
    await expect(load(sweep, 'schemes.a.scrub', '3h')).rejects.toThrow(/swept for every scheme/);
  });
});

describe('the short forms', () => {
  const jobOf = async (changes) => (await open({ ...DRAM, ...changes })).job;

  test.each([
    ['scale', { from: 0, to: 0.3, steps: 4 }, [0, 0.1, 0.2, 0.3]],
    ['scale', { from: 100, to: 0.1, steps: 4, scale: 'log' }, [100, 10, 1, 0.1]],
    ['dimms', { from: 1, to: 3, steps: 9 }, [1, 2, 3]],
    ['schemes.*.scrub', { from: '1h', to: '16h', steps: 3, scale: 'log' }, ['1h', '4h', '16h']],
    ['schemes.*.scrub', { from: '1h', to: '1 year', steps: 5, scale: 'log' }, ['1h', '10h', '94h', '910h', '1y']],
    ['schemes.*.scrub', { from: '1h', to: '24h', steps: 4 }, ['1h', '9h', '16h', '24h']],
    ['schemes.*.scrub', { from: '64ms', to: '256ms', steps: 3, scale: 'log' }, ['64ms', '128ms', '256ms']],
    ['schemes.*.scrub', { from: '10h', to: '11h', steps: 4 }, ['10h', '620min', '640min', '11h']],
    ['schemes.*.scrub', { from: '1h', to: '2h', steps: 3 }, ['1h', '90min', '2h']],
  ])('a range of %s is its list', async (key, range, list) => {
    expect(await jobOf({ sweep: { [key]: range } })).toEqual(await jobOf({ sweep: { [key]: list } }));
  });

  test('a bare word is the variant of that kind', async () => {
    const swept = (repairs) => jobOf({ sweep: { 'schemes.*.repair': repairs } });
    const job = await swept(['none', 'PPR']);
    expect(job).toEqual(await swept([{ kind: 'none' }, { kind: 'ppr' }]));
    expect(job.points[1].spec.schemes.map(({ repair }) => repair.kind)).toEqual(['ppr', 'ppr']);
  });

  test('a cache may give its size, in a sweep of it or of its ways', async () => {
    const setsOf = async (params, sweep) => {
      const { job } = await open({ model: 'sram-voltage', params, sweep });
      expect((await open(job.campaign)).job).toEqual(job);
      return job.points.map(({ spec }) => spec.params.sets);
    };
    expect(await setsOf({ size: '1 MiB' }, { ways: [4, 8] })).toEqual([4096, 2048]);
    expect(await setsOf({ entryBits: 256 }, { size: { from: '1 MiB', to: '4 MiB', steps: 3, scale: 'log' } })).toEqual([
      2048, 4096, 8192,
    ]);
    expect((await jobOf({ params: { llc: { size: '2 MiB' } } })).campaign.params.llc).toEqual({ sets: 2048, ways: 16 });
    await expect(setsOf({ size: 1000 }, {})).rejects.toThrow(/params\.size: 1000 is no whole number of sets/);
    await expect(setsOf({ size: '1 MiB', sets: 8 }, {})).rejects.toThrow(/is 1024 sets, but sets is 8/);
  });

  test.each([
    [{ scale: { from: 2, to: 2, steps: 3 } }, /sweep\.scale: the range is empty/],
    [{ scale: { from: 0, to: 2, steps: 3, scale: 'log' } }, /both ends above 0/],
    [{ scale: { from: 1, to: 2 } }, /sweep\.scale\.steps: is missing/],
    [{ scal: { from: 1, to: 2, steps: 2 } }, /did you mean "scale"/],
    [{ extents: { from: 1, to: 2, steps: 2 } }, /no number, duration or size/],
    [{ 'schemes.a.scrub': { from: 1, to: '2h', steps: 2 } }, /scrub\.from: "1" is not a positive duration/],
    [{ 'schemes.a.repair': ['prr'] }, /did you mean "ppr"/],
    [{ 'schemes.*.scrub': ['1h'], 'schemes.b.scrub': ['2h'] }, /overlaps/],
  ])('mistake %# is named', async (sweep, message) => {
    await expect(jobOf({ sweep })).rejects.toThrow(message);
  });
});
