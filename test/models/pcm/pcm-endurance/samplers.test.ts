import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FaultStream } from '../../../../dist/models/parts/endurance/fault-stream.js';
import { CapacityHistory } from '../../../../dist/models/pcm/pcm-endurance/capacity.js';
import { Device } from '../../../../dist/models/pcm/pcm-endurance/device.js';
import { DrmPool } from '../../../../dist/models/pcm/pcm-endurance/drm/pool.js';
import { Observable } from '../../../../dist/models/pcm/pcm-endurance/metrics.js';
import { createGuard } from '../../../../dist/models/pcm/pcm-endurance/page-guards.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/pcm/pcm-endurance/schema.js';
import { range, sum } from '../../../../dist/shared/numerics/arrays.js';
import { childKey, rootKey, seededRandom } from '../../../../dist/shared/random/keys.js';
import { Random } from '../../../../dist/shared/random/random.js';
import { scratch } from '../../../support/cli.js';
import { run } from '../../../support/in-process.js';
import { expectAgreement, expectNear, expectRelative } from '../../../support/reference.js';
import { drawPage, drmLife, pageLife } from './twins.js';

const TINY = { pages: 6, pageBytes: 16, lineBytes: 8, cov: 0.3 };
const BLOCK_SCHEMES = {
  'fail-stop': { kind: 'fail-stop' },
  sec: { kind: 'sec' },
  ecp: { kind: 'ecp', entries: 3 },
  safer: { kind: 'safer', groups: 4 },
  exhaustive: { kind: 'safer', groups: 4, search: 'exhaustive' },
};
const DRM = { kind: 'drm', faultLimit: 4 };

const point = async (params, schemes, metrics, trials, rest = {}) => {
  const named = Object.entries<any>(schemes).map(([name, scheme]) => ({ name, ...scheme }));
  return (await run({ model: 'pcm-endurance', params, schemes: named, metrics, stop: { trials }, ...rest })).points[0];
};
const estimateOf = (values) => {
  const value = sum(values) / values.length;
  return { value, stderr: Math.sqrt(sum(values.map((one) => (one - value) ** 2))) / values.length };
};
const faultsOf = (stream, { law }, count) =>
  range(count).map((rank) => ({ cell: stream.cellAt(rank), wear: law.wearAt(stream.deadShareAt(rank)) }));
const lifeUnder = (device, given, stream, page) => {
  const scheme = schemeSchema.parse(given);
  return createGuard(scheme, device.pageUnder(scheme, []), device, { random: seededRandom }).lifeOf(stream, 0, page);
};

describe('on one fault stream, page by page', () => {
  const device = new Device(paramsSchema.parse({ pageBytes: 64, lineBytes: 16, cov: 0.3 }));
  const stream = new FaultStream(device.pageCells, seededRandom(1));
  const forPages = (holds) =>
    fc.assert(
      fc.property(fc.nat(1e6), (page) => holds(stream.open(0, page), page)),
      { seed: 1 },
    );

  test('each scheme loses the page when its literal twin does', () =>
    forPages((faults, page) => {
      for (const scheme of Object.values(BLOCK_SCHEMES)) {
        expect(lifeUnder(device, scheme, faults, page)).toBe(pageLife(faultsOf(faults, device, 60), scheme, 128));
      }
    }));

  test('stronger schemes last no less', () =>
    forPages((faults, page) => {
      const life = (scheme) => lifeUnder(device, scheme, faults, page);
      const ecp = (entries, spareWear = false) => ({ kind: 'ecp', entries, spareWear });
      const chains = [
        [{ kind: 'fail-stop' }, ecp(0), ecp(1), ecp(3), BLOCK_SCHEMES.safer, BLOCK_SCHEMES.exhaustive],
        [{ kind: 'fail-stop' }, { kind: 'sec' }],
        [ecp(20, true), ecp(21, true), ecp(21)],
      ];
      for (const lives of chains.map((chain) => chain.map(life)))
        expect(lives).toEqual(lives.toSorted((a, b) => a - b));
      expect(life(ecp(0))).toBe(life({ kind: 'fail-stop', checkCells: false }));
    }));
});

test('both samplers, the closed forms and a draw of every cell agree on a tiny device', async () => {
  const random = seededRandom('every cell');
  const devices = range(600).map(() => range(TINY.pages).map(() => drawPage(144, TINY.cov, random)));
  const metrics = ['absorbedWrites', 'firstLossWear', 'endOfLifeWear', 'endOfLifeWrites'];
  const byFaults = await point(TINY, { ...BLOCK_SCHEMES, drm: DRM }, [...metrics, 'servedWrites'], 4000);
  const byOrder = await point({ ...TINY, sampling: 'order-statistics' }, BLOCK_SCHEMES, metrics, 500);
  for (const [name, scheme] of Object.entries(BLOCK_SCHEMES)) {
    const lives = devices.map((pages) =>
      pages.map((page) => pageLife(page.slice(0, 40), scheme, 64)).sort((a, b) => a - b),
    );
    // The fourth loss takes 6 pages below 45%.
    const literal = [
      (wears) => sum(wears) / 6,
      (wears) => wears[0],
      (wears) => wears[3],
      (wears) => sum(wears.map((wear) => Math.min(wear, wears[3]))) / 6,
    ];
    metrics.forEach((metric, at) => {
      const sampled = byFaults.schemes[name][metric];
      expectAgreement(sampled, estimateOf(lives.map(literal[at])));
      expectAgreement(sampled, byOrder.schemes[name][metric]);
      expectNear(sampled, sampled.exact ?? sampled.closedForm.value, sampled.closedForm?.error);
    });
  }
  const pools = devices.map((pages) => drmLife(pages, DRM.faultLimit));
  expectAgreement(byFaults.schemes.drm.absorbedWrites, estimateOf(pools.map(({ absorbed }) => absorbed)));
  expectAgreement(byFaults.schemes.drm.servedWrites, estimateOf(pools.map(({ served }) => served)));
});

test.each(['normal', 'lognormal', 'weibull'])(
  '%s lives give the exact means and curve for any word',
  async (distribution) => {
    const words = {
      39: { kind: 'sec', dataBits: 32 },
      71: { kind: 'sec', checkBits: 7 },
      137: { kind: 'sec', dataBits: 128 },
    };
    const params = { ...TINY, distribution, flipProbability: 0.5, negative: 'dead', cov: 0.4, curve: { points: 5 } };
    const { schemes, curves } = await point(params, words, ['absorbedWrites'], 3000);
    for (const name of Object.keys(words)) {
      expectNear(schemes[name].absorbedWrites, schemes[name].absorbedWrites.exact);
      const [sampled, exact] = curves.filter((curve) => curve.scheme === name && curve.name === 'capacity');
      exact.points.forEach(({ value }, at) => {
        const stderr = Math.sqrt((value * (1 - value)) / 18000);
        expectNear({ value: sampled.points[at].value, stderr }, value, 1 / 18000);
      });
    }
  },
);

test('wearing spares agree with a line followed cell by cell', async () => {
  const random = seededRandom('spares');
  const lives = range(3000).map(() => {
    const wears = drawPage(8, 0.6, random).map(({ wear }) => wear);
    for (let entry = 0; entry < 6; entry++) {
      wears[0] += drawPage(1, 0.6, random)[0].wear;
      wears.sort((a, b) => a - b);
    }
    return wears[0];
  });
  const scheme = { kind: 'ecp', entries: 6, spareWear: true };
  const { worn } = (
    await point({ pages: 1, pageBytes: 1, lineBytes: 1, cov: 0.6 }, { worn: scheme }, ['absorbedWrites'], 5000)
  ).schemes;
  expectAgreement(worn.absorbedWrites, estimateOf(lives));
  expect(worn.absorbedWrites.high).toBeLessThan(0.95 * worn.absorbedWrites.closedForm.value);
});

test('the DRM pool equals one that takes every fault in turn, and keeps its invariants', () => {
  const property = fc.property(fc.nat(1e6), fc.integer({ min: 1, max: 16 }), fc.nat(9), (trial, pages, faultLimit) => {
    const device = new Device(paramsSchema.parse({ ...TINY, pageBytes: 32, lineBytes: 4, requests: { wear: 0.3 } }));
    const stream = new FaultStream(device.pageCells, seededRandom(2));
    const pool = new DrmPool(device, schemeSchema.parse({ kind: 'drm', faultLimit, access: 'lazy' }), pages);
    const faults = range(pages).map((page) => {
      pool.load(page, stream.open(trial, page));
      return faultsOf(stream, device, faultLimit + 1);
    });
    let [capacity, backups] = [pages, 0];
    const twin = drmLife(faults, faultLimit, ({ pages: all, unmatched, compatible, dead, from, to }) => {
      const inState = (wanted) => all.filter(({ state }) => state === wanted);
      const paired = inState('paired');
      const now = inState('pristine').length + paired.length / 2;
      const holds = [
        paired.every((page) => page.partner.partner === page && compatible(page, page.partner)),
        unmatched.every((page, at) => unmatched.slice(0, at).every((other) => !compatible(page, other))),
        inState('pristine').length + paired.length + unmatched.length + inState('retired').length === pages,
        now <= capacity + 1,
      ];
      expect(holds).toEqual([true, true, true, true]);
      capacity = now;
      if (!(from <= 0.3 && to > 0.3)) return;
      const primaries = paired.filter(
        (page) => (page.count - page.partner.count || all.indexOf(page) - all.indexOf(page.partner)) < 0,
      );
      backups = sum(primaries.map((page) => new Set(dead(page).map((byte) => byte >> 2)).size / 8));
    });
    const history = new CapacityHistory(device, pages);
    expect(pool.run(history)).toMatchObject({ pairings: twin.pairings, comparisons: twin.comparisons, backups });
    const values: number[] = [];
    history.record({ set: (_, observable, value) => (values[observable] = value), addToSeries() {} }, 0);
    const [absorbed, served] = [values[Observable.absorbed], values[Observable.served]];
    expectRelative(absorbed, twin.absorbed, 1e-10);
    expectRelative(served, twin.served, 1e-10);
    expect(served <= absorbed && absorbed <= 2 * served).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});

describe('whole campaigns', () => {
  const all = { ...BLOCK_SCHEMES, drm: DRM };

  test('with no spread every scheme ends at a wear of 1', async () => {
    const { schemes } = await point({ ...TINY, cov: 0 }, all, ['absorbedWrites', 'endOfLifeWear'], 3);
    for (const name of Object.keys(all)) {
      expect(schemes[name]).toMatchObject({ absorbedWrites: { value: 1 }, endOfLifeWear: { value: 1 } });
    }
  });

  test('the peak load of pairing is a hundred times the mean when all of it falls in the last moment', async () => {
    const metrics = ['osLoad', 'peakOsLoad'];
    const sudden = (await point({ ...TINY, cov: 1e-4 }, { drm: DRM }, metrics, 20)).schemes.drm;
    expectRelative(sudden.peakOsLoad.value, 100 * sudden.osLoad.value, 1e-9);
    const { osLoad, peakOsLoad } = (await point({ ...TINY, pages: 64 }, { drm: DRM }, metrics, 20)).schemes.drm;
    expect(peakOsLoad.value / osLoad.value).toBeGreaterThan(1);
    expect(peakOsLoad.value / osLoad.value).toBeLessThan(100);
  });

  test('normalized results depend neither on the endurance nor on the other schemes', async () => {
    const metrics = ['absorbedWrites', 'lifetimeWrites'];
    const { schemes, curves } = await point(TINY, { ...all, strict: { kind: 'drm', faultLimit: 0 } }, metrics, 50);
    const alone = (await point({ ...TINY, endurance: 1000 }, { drm: DRM }, metrics, 50)).schemes.drm;
    expect(alone.absorbedWrites).toEqual(schemes.drm.absorbedWrites);
    expectRelative(alone.lifetimeWrites.value, alone.absorbedWrites.value * 1000 * 12, 1e-12);
    expect(schemes.strict.absorbedWrites.value).toBe(schemes['fail-stop'].absorbedWrites.value);
    for (const { points } of curves.filter(({ name, scheme }) => name === 'capacity' && scheme !== 'drm')) {
      const values = points.map(({ value }) => value);
      expect([values[0], values]).toEqual([1, values.toSorted((a, b) => b - a)]);
    }
  });

  test('requests cost two copies under eager pairing, and fewer under lazy', async () => {
    const schemes = { ecp: { kind: 'ecp' }, eager: { kind: 'drm' }, lazy: { kind: 'drm', access: 'lazy' } };
    const metrics = [
      'writesPerRequest',
      'energyPerRequest',
      'backupShare',
      'osLoad',
      'pairingsPerPage',
      'comparisonsPerPairing',
      'lifetimeYears',
    ];
    const { ecp, eager, lazy } = (
      await point({ pages: 256, requests: { wear: 0.4, writeShare: 0.25 } }, schemes, metrics, 4)
    ).schemes;
    expectRelative(ecp.energyPerRequest.value, 512 * (2.47 + 0.25 * 16.82), 1e-12);
    expectRelative(eager.writesPerRequest.value, 0.5, 1e-12);
    // A page has 50 faults by then, and the better of two about 46.
    expectRelative(lazy.backupShare.value, 1 - (63 / 64) ** 45.8, 0.02);
    const comparisons = 256 * eager.pairingsPerPage.value * eager.comparisonsPerPairing.value;
    expectRelative(eager.osLoad.value, (comparisons * 1e-5) / (eager.lifetimeYears.value * 8760 * 3600), 1e-9);
  });

  test('a trace sets the share of writes', async () => {
    const folder = scratch({ 'requests.trace': '0x40 W\n0x80 R\n0xc0 R\n0x40 R\n0x0 R\n' });
    const requests = { faults: 50, trace: { kind: 'trace', file: 'requests.trace', format: 'ramulator-mem' } };
    const schemes = [{ name: 'drm', kind: 'drm' }];
    const campaign = { model: 'pcm-endurance', params: { requests }, schemes, metrics: ['writesPerRequest'] };
    expect((await run(campaign, { folder })).points[0].schemes.drm.writesPerRequest.value).toBe(0.4);
  });

  test('first fit pairs about d / (d + 1) of the pages, and at least half the optimum', async () => {
    const metrics = ['compatibility', 'greedyPairedShare', 'optimalPairedShare', 'greedyOverOptimal'];
    const params = { pairingStudy: { pages: 200, faults: 120 } };
    const { drm } = (await point(params, { drm: { kind: 'drm' } }, metrics, 20, { estimator: 'plain' })).schemes;
    expectNear(drm.compatibility, drm.compatibility.exact);
    const degree = 199 * drm.compatibility.exact;
    expectRelative(drm.greedyPairedShare.value, degree / (degree + 1), 0.04);
    expect(drm.optimalPairedShare.value).toBeGreaterThan(0.98);
    expect(drm.greedyOverOptimal.low > 0.5 && drm.greedyOverOptimal.high < 1).toBe(true);
  });

  test("a threshold on DRM's plateau is warned about, and a pool's first loss is left out", async () => {
    const result = await run({
      model: 'pcm-endurance',
      params: { ...TINY, endOfLife: 0.5 },
      schemes: [{ name: 'drm', ...DRM, poolPages: 4 }],
      metrics: ['endOfLifeWear', 'firstLossWear'],
      stop: { trials: 2 },
    });
    expect(result.assumptions.join('\n')).toMatch(/pool of 4 pages[^]*Warning: DRM stays/);
    expect(Object.keys(result.points[0].schemes.drm)).toEqual(['endOfLifeWear']);
  });

  test.each([
    [{ pageBytes: 100 }, { kind: 'sec' }, /pageBytes.*multiple of lineBytes/],
    [{ flipProbability: 1.5 }, { kind: 'sec' }, /flipProbability.*at most 1/],
    [{ pages: 2 ** 30 }, { kind: 'sec' }, /pages.*order-statistics/],
    [{ requests: { wear: 0.1, faults: 3 } }, { kind: 'sec' }, /not both/],
    [{ sampling: 'order-statistics' }, { kind: 'drm' }, /sampling: faults/],
    [{}, { kind: 'safer', groups: 24 }, /groups.*power of two/],
    [{}, { kind: 'sec', dataBits: 24 }, /dataBits.*do not split/],
    [TINY, { kind: 'ecp', entries: 64 }, /entries.*fewer than the 64 cells/],
    [TINY, { kind: 'drm' }, /faultLimit.*below the 144 cells/],
  ])('%j with %j is refused', async (params, scheme, message) => {
    await expect(point(params, { scheme }, ['absorbedWrites'], 1)).rejects.toThrow(message);
  });
});

test('auto does not average a first loss that is as skewed as an exponential', async () => {
  const schemes = { skewed: { kind: 'fail-stop' }, even: { kind: 'ecp' } };
  const found = (await point({ sampling: 'order-statistics' }, schemes, ['firstLossWear'], 8)).schemes;
  expect([found.skewed.firstLossWear.method, found.even.firstLossWear.method]).toEqual(['exact', 'plain']);
});

test('a sweep, which ages a device once for all its laws, gives what each point would alone', async () => {
  const schemes = [BLOCK_SCHEMES.ecp, BLOCK_SCHEMES.safer, { ...BLOCK_SCHEMES.ecp, spareWear: true }].map(
    (scheme, index) => ({ name: `scheme-${index}`, ...scheme }),
  );
  const params = { ...TINY, pages: 64 };
  const sweep = { cov: [0.1, 0.3], lineBytes: [4, 8] };
  const campaign = { model: 'pcm-endurance', params, schemes, metrics: ['absorbedWrites'], stop: { trials: 3 } };
  const { points } = await run({ ...campaign, estimator: 'plain', sweep });
  const blockKey = childKey(childKey(rootKey(1), 'devices'), 0);
  const block = { random: (purpose) => new Random(childKey(blockKey, purpose)) };
  const settings = sweep.cov.flatMap((cov) => sweep.lineBytes.map((lineBytes) => ({ cov, lineBytes })));
  settings.forEach((setting, at) => {
    const device = new Device(paramsSchema.parse({ ...params, ...setting }));
    const stream = new FaultStream(device.pageCells, block.random('faults'));
    for (const { name, ...written } of schemes) {
      const scheme = schemeSchema.parse(written);
      const guard = createGuard(scheme, device.pageUnder(scheme, []), device, block);
      const lives = range(3).flatMap((trial) =>
        range(64).map((page) => guard.lifeOf(stream.open(trial, page), trial, page)),
      );
      expectRelative(points[at].schemes[name].absorbedWrites.value, sum(lives) / lives.length, 1e-12);
    }
  });
});
