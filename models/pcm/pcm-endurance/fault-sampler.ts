/** A trial follows every page of one device from new to dead; all schemes read the same faults. */
import { InputError } from '../../../shared/errors.js';
import type { Block, Recorder, Sampler } from '../../../shared/model.js';
import type { Blocks } from '../../parts/endurance/correction.js';
import { FaultStream } from '../../parts/endurance/fault-stream.js';
import type { EnduranceLaw } from '../../parts/endurance/law.js';
import { CapacityHistory } from './capacity.js';
import type { Device } from './device.js';
import { studyPairing } from './drm/pairing-study.js';
import { BYTES_PER_FAULT, DrmPool } from './drm/pool.js';
import { keepLosses, keyOfLosses, recallLosses, type Losses } from './known-losses.js';
import { faultEstimands, isStudyMetric, Observable, OBSERVABLES, osLoadPerComparison, seriesOf } from './metrics.js';
import { createGuard } from './page-guards.js';
import { costsOf, type RequestCosts, type RequestMix } from './requests.js';
import type { DrmScheme, Scheme } from './schema.js';

const MOST_TRIAL_BYTES = 2 ** 31;
const PAGES_PER_BLOCK = 1024;

/** One scheme in one trial. */
interface Life {
  readonly pages: number;
  /** Left out where the pages' lives are known already. */
  addPage?(page: number, stream: FaultStream): void;
  /** Fills the history, and gives the scheme's other observables. */
  finish(history: CapacityHistory): Observed & { firstLoss: number; serving: number; backups: number };
}

type Observed = Partial<Record<keyof typeof Observable, number>>;

export interface GuardedScheme {
  readonly scheme: Scheme & { readonly name: string };
  readonly page: Blocks;
}

export function createFaultSampler(
  device: Device,
  schemes: readonly GuardedScheme[],
  metrics: readonly string[],
  requests: RequestMix | undefined,
): Sampler {
  const { params } = device;
  const estimands = faultEstimands(device);
  const studies = metrics.some(isStudyMetric);
  const ages = metrics.some((metric) => metric in estimands && !isStudyMetric(metric));
  if (ages) checkMemory(device, schemes);
  const isCertain = (scheme: number, observable: string): boolean =>
    observable === 'backups' && schemes[scheme].scheme.kind !== 'drm';
  const blockTrials = studies ? 1 : Math.ceil(PAGES_PER_BLOCK / params.pages);
  return {
    strata: [{ name: 'devices', weight: 1, blockTrials, isCertain }],
    observables: OBSERVABLES,
    estimands,
    series: ages ? seriesOf(device) : [],
    async runBlock(block, recorder) {
      const perCopy = (await requests?.())?.perCopy;
      const stream = new FaultStream(device.pageCells, block.random('faults'));
      for (let trial = 0; trial < block.trials; trial++) {
        if (ages) ageDevice(device, schemes, perCopy, stream, block, trial, recorder);
        if (studies) {
          const outcome = studyPairing(params, new FaultStream(device.pageCells, block.random('study')), trial);
          schemes.forEach((_, scheme) => record(recorder, scheme, outcome));
        }
        recorder.endTrial(trial);
      }
    },
  };
}

function checkMemory({ params: { pages } }: Device, schemes: readonly GuardedScheme[]): void {
  let bytes = 0;
  schemes.forEach(({ scheme }, index) => {
    const isDrm = scheme.kind === 'drm';
    bytes += isDrm ? Math.min(pages, scheme.poolPages) * (BYTES_PER_FAULT * scheme.faultLimit + 50) : 8 * pages;
    if (bytes <= MOST_TRIAL_BYTES) return;
    const fix = isDrm ? 'use a smaller pool' : 'use fewer pages, or sampling: order-statistics';
    const path = isDrm ? ['schemes', index, 'poolPages'] : ['params', 'pages'];
    throw new InputError(`one trial would need more than 2 GiB; ${fix}`, path);
  });
}

function ageDevice(
  device: Device,
  schemes: readonly GuardedScheme[],
  perCopy: RequestCosts | undefined,
  stream: FaultStream,
  block: Block,
  trial: number,
  recorder: Recorder,
): void {
  const lives = schemes.map(({ scheme, page }) =>
    scheme.kind === 'drm' ? pairedLife(device, scheme) : guardedLife(device, scheme, page, block, trial),
  );
  addPages(
    lives.filter((life) => life.addPage),
    stream,
    trial,
  );
  const story = lives.flatMap((life, scheme) => {
    const history = new CapacityHistory(device, life.pages);
    const observed = life.finish(history);
    record(recorder, scheme, observed);
    if (perCopy) record(recorder, scheme, costsOf(perCopy, observed.serving + observed.backups));
    history.record(recorder, scheme);
    if (block.replay?.trial !== trial) return [];
    const events = [{ wear: observed.firstLoss, event: 'the first page is retired' }, ...history.milestones()];
    return events.map(({ wear, event }) => ({ wear, event: `${schemes[scheme].scheme.name}: ${event}` }));
  });
  for (const { wear, event } of story.sort((a, b) => a.wear - b.wear)) {
    block.replay?.log({ at: `${wear.toPrecision(5)} endurances`, event });
  }
}

function addPages(lives: readonly Life[], stream: FaultStream, trial: number): void {
  const pages = Math.max(0, ...lives.map((life) => life.pages));
  for (let page = 0; page < pages; page++) {
    stream.open(trial, page);
    for (const life of lives) if (page < life.pages) life.addPage?.(page, stream);
  }
}

/** Under this law a guard tells the share of dead cells at which it loses a page. */
const IN_SHARES: EnduranceLaw = { deadShare: (share) => share, wearAt: (share) => share };

function guardedLife(
  device: Device,
  scheme: Exclude<Scheme, DrmScheme>,
  blocks: Blocks,
  block: Block,
  trial: number,
): Life {
  const { params, law } = device;
  const { pages } = params;
  const key = keyOfLosses(scheme, params, block, trial);
  const finish = (history: CapacityHistory, { points, faults }: Losses): ReturnType<Life['finish']> => {
    const wears = key ? points.map((share) => law.wearAt(share)) : points;
    history.losePages(wears);
    return { firstLoss: wears[0], faults: faults / pages, serving: 1, backups: 0 };
  };
  const known = key && recallLosses(key);
  if (known) return { pages, finish: (history) => finish(history, known) };
  const guard = createGuard(scheme, blocks, { params, law: key ? IN_SHARES : law }, block);
  const points = new Float64Array(pages);
  return {
    pages,
    addPage: (page, stream) => void (points[page] = guard.lifeOf(stream, trial, page)),
    finish(history) {
      const losses = { points: points.sort(), faults: guard.faults };
      if (key) keepLosses(key, losses);
      return finish(history, losses);
    },
  };
}

function pairedLife(device: Device, scheme: DrmScheme): Life {
  const pages = Math.min(device.params.pages, scheme.poolPages);
  const pool = new DrmPool(device, scheme, pages);
  return {
    pages,
    addPage: (page, stream) => pool.load(page, stream),
    finish(history) {
      const { pairings, comparisons, peakComparisons, firstRetirement, serving, backups } = pool.run(history);
      return {
        firstLoss: firstRetirement,
        faults: scheme.faultLimit + 1,
        serving: serving / pages,
        backups: backups / pages,
        pairings: pairings / pages,
        comparisons: comparisons / pages,
        osLoad: (comparisons / pages) * osLoadPerComparison(device, scheme),
        peakOsLoad: (peakComparisons / pages) * osLoadPerComparison(device, scheme),
      };
    },
  };
}

function record(recorder: Recorder, scheme: number, observed: Observed): void {
  OBSERVABLES.forEach((name, position) => {
    const value = observed[name];
    if (value !== undefined) recorder.set(scheme, position, value);
  });
}
