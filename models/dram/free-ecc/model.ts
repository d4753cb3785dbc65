import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { checkGeometry } from '../../parts/cache/geometry.js';
import type { Code } from '../../parts/codes/code.js';
import { Defaults } from '../../parts/defaults.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { BLOCK_BITS, blockCode } from '../../parts/dram/bit-upsets.js';
import { evaluate } from './evaluate.js';
import { FAULT_METRICS, METRICS } from './metrics.js';
import { describeMix, sharesOf } from './mix.js';
import { replayCaches } from './replay.js';
import { perSetSampler, snapshotSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { MOST_FREE_WAYS } from './sets/free.js';
import { KINDS } from './sets/kinds.js';

/** A segment pointer, which block spilled, and a flag for raw blocks. */
const FREE_TAG_BITS = 6;

/** Over all schemes, which are replayed side by side. */
const MOST_REPLAYED = { sets: 2 ** 18, ways: 2 ** 21 };

export default defineModel({
  id: 'free-ecc',
  version: 2,
  summary: 'Capacity and protection of a compressed last-level cache that keeps its check bits in leftover fragments',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['utilization', 'hitRate', 'due', 'sdc'],
  async prepare(point) {
    const { params, schemes } = point;
    const code = checkPoint(point);
    const shares = sharesOf(params.mix);
    const storageOverhead = schemes.map(({ kind }) => KINDS[kind].eccArray || FREE_TAG_BITS / BLOCK_BITS);
    if (params.workload.kind === 'per-set') {
      return {
        storageOverhead,
        assumptions: [
          ...assumptionsOf(point, code, shares),
          `The workload is synthetic: ${params.workload.lines} equally likely lines in each set.`,
        ],
        sampler: perSetSampler(point, code, params.workload, shares),
        evaluate: () => evaluate(point, shares),
      };
    }
    const workload = await openWorkload(params.workload, point, { drives: 'cache', data: true, sets: params.sets });
    if (workload.has.data && params.mix) {
      throw new InputError("the trace's own data are compressed, so no mix is used; remove this", ['params', 'mix']);
    }
    const replayed = once(() => replayCaches(point, workload, shares));
    return {
      storageOverhead,
      assumptions: [...assumptionsOf(point, code, workload.has.data ? undefined : shares), ...workload.assumptions],
      sampler: snapshotSampler(point, code, replayed),
      evaluate: async () => evaluate(point, shares, await replayed()),
    };
  },
});

function checkPoint({ params, schemes, metrics }: Point<Params, Scheme>): Code {
  const { workload, ways } = params;
  const code = blockCode(params.code, ['params', 'code']);
  if (code?.length !== 72 || code.dataSymbols !== 64 || code.corrects !== 1 || code.detects < 2) {
    throw new InputError('the fragments are sized for (72,64) SEC-DED; use secded-72 or another', ['params', 'code']);
  }
  const free = schemes.findIndex(({ kind }) => KINDS[kind].eccArray === 0);
  if (free >= 0 && (ways < 2 || ways > MOST_FREE_WAYS)) {
    const message = `needs 2 to ${MOST_FREE_WAYS} ways, not ${ways}: the last way holds up to 14 segments for the others, two for each`;
    throw new InputError(message, ['schemes', free, 'kind']);
  }
  if (workload.kind !== 'per-set') {
    const most = Math.min(MOST_REPLAYED.ways, MOST_REPLAYED.sets * ways);
    checkGeometry(params, ['params', 'sets'], Math.floor(most / schemes.length));
  } else if (workload.warmup >= workload.accesses) {
    throw new InputError('the warm-up takes every access; lower it', ['params', 'workload', 'warmup']);
  }
  if (metrics.includes('energyPerAccess') && !params.costs) {
    throw new InputError('energyPerAccess needs your prices in params.costs', ['metrics']);
  }
  return code;
}

function assumptionsOf({ params, metrics }: Point<Params, Scheme>, code: Code, shares?: readonly number[]): Note[] {
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const notes: Note[] = [
    "storageOverhead counts check bits and Free ECC's 6 tag bits a way, not the second tags.",
    defaults.stillAt([metrics.some((metric) => metric in FAULT_METRICS) && 'fault']),
    params.workload.kind === 'per-set' &&
      defaults.changedInVain(['sets'], 'a per-set workload fills one set at a time'),
  ];
  if (shares) {
    notes.push(
      `There are no real data: each line's encoding is drawn at first and at every write from ${params.mix ? 'the' : 'an illustrative'} mix: ${describeMix(shares)}.`,
    );
  }
  if (metrics.some((metric) => metric in FAULT_METRICS)) {
    notes.push(
      `Faults strike the data array after the last access, and every block is then read. Tags and separate ECC arrays are never struck. The code is ${code.name}.`,
    );
  }
  return notes;
}
