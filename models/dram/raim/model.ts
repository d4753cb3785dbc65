import { warning } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Evaluation, type Note, type Point } from '../../../shared/model.js';
import { checkGeometry } from '../../parts/cache/geometry.js';
import { undrawn } from '../../parts/closed-form.js';
import { Defaults } from '../../parts/defaults.js';
import { openWorkload } from '../../parts/traces/workload.js';
import { faultAssumptions } from '../../parts/dram/assumptions.js';
import { Hardware } from '../../parts/dram/hardware.js';
import { checkMemory, parityShare, zonesOf } from './allocation.js';
import { Frames } from './frames.js';
import { RELIABILITY_METRICS, TRAFFIC_METRICS } from './metrics.js';
import { closedFormsOf } from './reliability/closed-form.js';
import { GroupedJudge } from './reliability/grouped.js';
import { NodeLife } from './reliability/node-life.js';
import { createSampler } from './reliability/sampler.js';
import { meanChannelFaults } from './reliability/strata.js';
import { StripedJudge } from './reliability/striped.js';
import { paramsSchema, schemeSchema, type Params, type Scheme } from './schema.js';
import { checkStriping } from './striping.js';
import { replayTraffic } from './traffic/replay.js';

const MOST_CACHE_LINES = 2 ** 21;
/** Each fault is set against every overlap of the others, so a longer history would take minutes. */
const MOST_FAULTS = 200;

export default defineModel({
  id: 'raim',
  version: 3,
  summary: 'What parity across memory channels buys against chip and channel faults, and its cost in traffic',
  params: paramsSchema,
  scheme: schemeSchema,
  metrics: { ...RELIABILITY_METRICS, ...TRAFFIC_METRICS },
  defaultMetrics: ['lossProbability', 'due', 'sdc', 'trafficRatio'],
  async prepare(point) {
    const { params, schemes, metrics } = point;
    const hasFaults = metrics.some((metric) => metric in RELIABILITY_METRICS);
    const hasTraffic = metrics.some((metric) => metric in TRAFFIC_METRICS);
    checkMemory(params);
    checkGeometry(params.llc, ['params', 'llc'], MOST_CACHE_LINES);
    const frames = Frames.of(params);
    const hardware = hardwareOf(params);
    const nodes = schemes.map((scheme, index) => {
      const path = ['schemes', index];
      if (scheme.kind === 'raim-3') checkStriping(scheme, params, hasTraffic, path);
      const judge =
        scheme.kind === 'raim-3' ? new StripedJudge(scheme, params) : new GroupedJudge(scheme, params, frames, path);
      return new NodeLife(judge, zonesOf(scheme, params, frames, path), params);
    });
    const workload = hasTraffic
      ? await openWorkload(params.workload, point, { drives: 'cache', sets: params.llc.sets })
      : undefined;
    return {
      assumptions: [
        ...(hasFaults ? [...faultAssumptions(hardware.params), ...reliabilityAssumptions(point)] : []),
        ...(workload ? [...workload.assumptions, ...trafficAssumptions(point)] : []),
        ...idleSettings(point, hasFaults, hasTraffic),
        ...schemes.map(
          (scheme) =>
            scheme.kind === 'raim-5' &&
            (Array.isArray(scheme.protect) ? scheme.protect.length : scheme.protect) === 0 &&
            warning(`"${scheme.name}" protects nothing, so its parity settings have no effect.`),
        ),
      ],
      storageOverhead: nodes.map(
        ({ judge, zones }) => (1 + judge.storageOverhead) * (1 + parityShare(zones, params)) - 1,
      ),
      sampler: hasFaults ? createSampler(point, hardware, nodes) : undefined,
      async evaluate(): Promise<Evaluation> {
        const traffic = workload && (await replayTraffic(workload, params, frames, schemes));
        const evaluated = nodes.map((node, index) => ({
          metrics: { ...undrawn(closedFormsOf(node, hardware, params)), ...traffic?.schemes[index] },
        }));
        if (!traffic) return { schemes: evaluated };
        const { warnings, ...summary } = traffic.summary;
        const { reads, writes } = traffic.baseline;
        const unwritten = warning('no dirty line left the cache, so the cost of writing parity does not show.');
        return {
          schemes: evaluated,
          details: { workload: summary, withoutParity: { reads, writes } },
          assumptions: [...warnings, writes === 0 && unwritten],
        };
      },
      applies(index, metric) {
        const scheme = schemes[index];
        if (metric === 'redirtied') return scheme.kind === 'raim-5' && scheme.gang;
        return scheme.kind === 'raim-5' || (metric !== 'recovered' && metric !== 'groupComplete');
      },
    };
  },
});

/** A channel is what `dram-field` calls a DIMM. */
function hardwareOf(params: Params): Hardware {
  const hardware = new Hardware({ ...params, dimms: params.dataChannels + 1 });
  const faults =
    Math.max(...hardware.classes.map(({ meanFaults }) => meanFaults)) + meanChannelFaults(params, hardware.hours);
  if (!(faults <= MOST_FAULTS)) {
    const message = `a node would see about ${faults.toPrecision(2)} faults, and the limit is ${MOST_FAULTS}; lower the rates, scale or years`;
    throw new InputError(message, ['params']);
  }
  return hardware;
}

function idleSettings({ params, schemes }: Point<Params, Scheme>, hasFaults: boolean, hasTraffic: boolean): Note[] {
  const defaults = new Defaults(params, paramsSchema.parse({}));
  const because = 'no metric is of traffic';
  const setsWriteBack = schemes.some(
    (scheme) => scheme.kind === 'raim-5' && (scheme.gang || scheme.writeback !== 'best'),
  );
  return [
    !hasFaults &&
      defaults.changedInVain(['rates', 'channelFit', 'scale', 'years', 'variation'], 'no metric is of faults'),
    !hasTraffic && defaults.changedInVain(['llc', 'workload'], because),
    !hasTraffic && setsWriteBack && warning(`gang and writeback have no effect, since ${because}.`),
  ];
}

function reliabilityAssumptions({ params, schemes }: Point<Params, Scheme>): Note[] {
  const selective = schemes.some((scheme) => scheme.kind === 'raim-5' && scheme.protect !== 1);
  return [
    'The reliability rules are ours: Zheng and Huang 2017 measure cost only. Nothing is repaired or replaced.',
    'Every scheme uses all the channels, so memory without parity holds more data.',
    params.channelFit > 0
      ? 'The channel rate is your own, and a dead channel is always detected.'
      : 'No channel ever dies as a whole; set channelFit to include that.',
    params.variation && 'Under variation, a channel counts as one DIMM, and channelFit is the same for hot hardware.',
    schemes.some(({ scrub }) => scrub === 'immediate') &&
      'Under scrub: immediate, a transient fault is gone as soon as it is judged.',
    schemes.some(({ kind }) => kind !== 'raim-3') &&
      "A channel's code misses an error as often as it would in one codeword, although the line's other codewords might expose it. Parity lines are judged like data.",
    schemes.some(({ kind }) => kind === 'raim-3') &&
      'RAIM-3 is judged by counting bad chips, with no real decoder, and is never silent.',
    (selective || params.regions.length > 0) &&
      'Regions, or a protected share, take whole rows of every bank, from row 0 upwards.',
  ];
}

function trafficAssumptions({ schemes }: Point<Params, Scheme>): Note[] {
  const isShare = (scheme: Scheme): boolean =>
    scheme.kind === 'raim-5' && typeof scheme.protect === 'number' && !Number.isInteger(scheme.protect);
  return [
    "The cache is write-back LRU, a line's set is its number modulo the sets, and nothing is flushed at the end.",
    schemes.some(isShare) && "A protected share is spread evenly over the workload's addresses.",
  ];
}
