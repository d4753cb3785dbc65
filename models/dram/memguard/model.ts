import { warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Note, type Point } from '../../../shared/model.js';
import { isPowerOfTwo } from '../../../shared/numerics/bits.js';
import { checkGeometry } from '../../parts/cache/geometry.js';
import { Defaults } from '../../parts/defaults.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { BLOCK_BITS, BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import { evaluate } from './evaluate.js';
import type { Protection } from './guard.js';
import { FAULT_METRICS, METRICS, obstacleTo, RECOVERY_METRICS, SCAN_METRICS } from './metrics.js';
import { meanRollbacks } from './recovery.js';
import { createSampler } from './sampler.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { Study } from './study.js';

const STAMP_BITS = 32;
const MOST_PAGE_BYTES = 2 ** 21;
const MOST_MEAN_ROLLBACKS = 1000;

export default defineModel({
  id: 'memguard',
  version: 2,
  summary: 'How well, how late and at what cost two log hashes catch memory errors, alone or behind ECC',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: METRICS,
  defaultMetrics: ['miss', 'missShare', 'detectionSeconds'],
  async prepare(point) {
    const { params, metrics } = point;
    checkParams(params);
    const workload = await openWorkload(params.workload, point, { drives: 'cache', sets: params.sets });
    const study = new Study(point, workload);
    const { protections } = study;
    checkRecovery(study);
    const useless = metrics.find((metric) => protections.every((protection) => obstacleTo(metric, protection)));
    if (useless) throw new InputError(`no scheme has ${useless}: ${obstacleTo(useless, protections[0])}`, ['metrics']);
    const usesWorkload = study.wants({ ...FAULT_METRICS, ...SCAN_METRICS, ...RECOVERY_METRICS });
    return {
      assumptions: [...assumptionsOf(point, study), ...(usesWorkload ? workload.assumptions : [])],
      storageOverhead: protections.map(overheadOf),
      sampler: createSampler(study),
      evaluate: () => evaluate(study),
      applies: (scheme, metric) => !obstacleTo(metric, protections[scheme]),
    };
  },
});

function checkParams(params: Params): void {
  const { pageBytes, fault } = params;
  checkGeometry(params, ['params', 'sets']);
  if (!isPowerOfTwo(pageBytes) || pageBytes < BLOCK_BYTES || pageBytes > MOST_PAGE_BYTES) {
    throw new InputError('must be a power of two from 64 B to 2 MiB', ['params', 'pageBytes']);
  }
  if (fault.kind === 'cell' && fault.blocks > pageBytes / BLOCK_BYTES) {
    const message = `at first only one page of ${pageBytes / BLOCK_BYTES} blocks is loaded; lower this, or raise pageBytes`;
    throw new InputError(message, ['params', 'fault', 'blocks']);
  }
  if (fault.kind === 'read' && fault.lasts) {
    throw new InputError('a read fault lasts for one read; remove this', ['params', 'fault', 'lasts']);
  }
}

function checkRecovery(study: Study): void {
  for (const { guard } of study.protections) {
    const recovery = guard?.settings.recovery;
    if (!recovery || meanRollbacks(recovery, study.workSeconds(guard)) <= MOST_MEAN_ROLLBACKS) continue;
    const message = `would roll back more than ${MOST_MEAN_ROLLBACKS} times for each checkpoint; take checkpoints more often`;
    throw new InputError(message, [...guard.path, 'recovery']);
  }
}

function overheadOf({ code, guard }: Protection): number {
  const stamps = guard?.settings.timestamps ? STAMP_BITS : 0;
  const sums = guard?.isLazy ? guard.hashBits / guard.unitBlocks : 0;
  return (code ? code.length / code.dataSymbols - 1 : 0) + (stamps + sums) / BLOCK_BITS;
}

function assumptionsOf({ params, metrics }: Point<Params, Scheme>, study: Study): Note[] {
  const settings = study.protections.flatMap(({ guard }) => guard?.settings ?? []);
  const codes = [...new Set(study.protections.flatMap(({ code }) => code?.name ?? []))];
  const defaults = new Defaults(params, paramsSchema.parse({}));
  return [
    defaults.stillAt([study.wants(FAULT_METRICS) && 'fault']),
    params.fault.sameBits &&
      params.fault.blocks === 1 &&
      warning('fault.sameBits has no effect, since one block is struck.'),
    settings.every(({ scan }) => scan !== 'allocated') &&
      defaults.changedInVain(['allocatedBytes'], 'no scheme has scan: allocated'),
    settings.some(({ timestamps }) => !timestamps) &&
      warning(
        'without timestamps, a wrong read whose line is evicted clean cancels in the logs. Cell faults do not show this; inject fault.kind: read too.',
      ),
    settings.some(({ timestamps }) => timestamps) &&
      `Timestamps are our addition to MemGuard: ${STAMP_BITS} bits a block, written at every eviction and never faulty.`,
    study.wants(FAULT_METRICS) &&
      `${params.fault.kind === 'cell' ? 'Cell faults strike loaded blocks at a uniform time' : 'Read faults strike a uniform cache miss'}. Block contents are made up, and every write changes them.`,
    codes.length > 0 && `Silent shares hold for these constructions: ${codes.join('; ')}.`,
    params.workload.kind !== 'trace' && 'For checkInstructions, an instruction takes one cycle.',
    study.wants({ scanSeconds: true, scanOverhead: true, ...RECOVERY_METRICS }) &&
      `A check reads a block in ${params.scanNanoseconds} ns, and the program waits for it.`,
    metrics.includes('energyNanojoules') && `A hash costs ${params.hashNanojoules} nJ.`,
    metrics.includes('sdcProbability') &&
      `sdcProbability is for ${params.exposure.reads} reads of words exposed for ${params.exposure.seconds} s at ${params.exposure.fitPerMibit} FIT per 2^20 bits.`,
  ];
}
