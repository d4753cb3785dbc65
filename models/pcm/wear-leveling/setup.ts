import { InputError } from '../../../shared/errors.js';
import type { Point } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { guardedUnit } from '../../parts/endurance/correction.js';
import { chooseEngines, longestTrial } from './engine-choice.js';
import { LimitLaw } from './limits.js';
import { isBlockMetric, isUsageMetric } from './metrics.js';
import { MOST_TRACKED_LINES, type Params } from './params.js';
import type { Setup } from './point.js';
import { addedLeveling, type WearPlugin } from './schemes/added.js';
import { checkBlocks } from './schemes/block-moving.js';
import { createLeveling, type Scheme } from './schemes/schemes.js';
import { steadyTargets } from './schemes/security-refresh.js';
import { openWrites } from './workloads/workloads.js';

const DEFAULT_LIVES = 100;
/** A few hours. */
const MOST_LITERAL_WRITES = 1e11;

export async function setUp(point: Point<Params, Scheme>, added: readonly WearPlugin[] = []): Promise<Setup> {
  const { params, metrics } = point;
  const { lines, lineBytes, engine } = params;
  guardedUnit(params.correction, lineBytes, lineBytes, ['params', 'correction']);
  const schemes = point.schemes.map(({ name, ...scheme }, index) => {
    const plugin = added.find(({ kind }) => kind === scheme.kind);
    return {
      ...(plugin ? addedLeveling(plugin, scheme, params) : createLeveling(scheme, params, ['schemes', index])),
      name,
    };
  });
  if (lines > MOST_TRACKED_LINES && (engine === 'write-by-write' || !schemes.every(({ movesBlocks }) => movesBlocks))) {
    throw new InputError(
      `must be at most ${MOST_TRACKED_LINES}, unless all schemes move blocks under the fast engine`,
      ['params', 'lines'],
    );
  }
  if (metrics.some(isBlockMetric)) checkBlocks(params);
  const idealLife = (lines * params.endurance) / params.flipProbability;
  const horizon = Math.ceil(params.maxWrites ?? DEFAULT_LIVES * idealLife);
  schemes.forEach((scheme, index) => {
    const longest = longestTrial(params, horizon, scheme);
    if (longest <= MOST_LITERAL_WRITES || (scheme.fastLife && engine !== 'write-by-write')) return;
    const message = `a trial could take ${longest.toPrecision(2)} writes, and the most is ${MOST_LITERAL_WRITES.toPrecision(1)}`;
    throw scheme.fastLife
      ? new InputError(`${message}; use fast, or set maxWrites`, ['params', 'engine'])
      : new InputError(`${message} for a plugin's policy; lower lines or endurance, or set maxWrites`, [
          'schemes',
          index,
        ]);
  });
  if (engine === 'visit-model' && (!steadyTargets(params) || metrics.some(isUsageMetric))) {
    throw new InputError(
      'the visit model needs cov 0 and fixed targets (repeat, cycle or loop), and gives no usage metrics; use fast',
      ['params', 'engine'],
    );
  }
  const workload = await openWrites(params.workload, point, params);
  const limitLaw = once(() => new LimitLaw(params));
  const engines = once(() => chooseEngines(setup));
  const setup: Setup = { params, metrics, schemes, horizon, workload, limitLaw, engines };
  return setup;
}
