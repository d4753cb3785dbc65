import {
  positionsOf,
  type Block,
  type Point,
  type Recorder,
  type ReplayEvent,
  type Sampler,
  type Series,
} from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { setBits } from '../../../../shared/numerics/bits.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import { hotClasses } from '../../../parts/dram/hot-hardware.js';
import { MODES } from '../../../parts/dram/rates.js';
import type { Fault } from '../../../parts/dram/region.js';
import { History } from '../../../parts/dram/arrivals/history.js';
import { REST } from '../allocation.js';
import { ESTIMANDS, Observable, OBSERVABLES, type ObservableName } from '../metrics.js';
import type { Params, Scheme } from '../schema.js';
import { WHOLE_CHANNEL, type GroupOutcome } from './judge.js';
import type { NodeLife } from './node-life.js';
import { allNodes, meanChannelFaults, stratify, type Source } from './strata.js';

const TIME_STEPS = 24;
/** In the order of `seriesOf`. */
const SeriesAt = positionsOf(['firstLoss', 'dueByRegion', 'sdcByRegion']);
const BLOCK_FAULTS = 2 ** 13;

export function createSampler(point: Point<Params, Scheme>, hardware: Hardware, nodes: readonly NodeLife[]): Sampler {
  const { params, metrics, estimator } = point;
  const estimands = Object.entries(ESTIMANDS).filter(([metric]) => metrics.includes(metric));
  const channelMean = meanChannelFaults(params, hardware.hours);
  // The curves come with every metric, so a stratum stays if it can add to them.
  const wanted: ObservableName[] = ['anyUe', ...estimands.map(([, { of }]) => of)];
  const matters = ({ budget }: Source): boolean =>
    nodes.some((node) => wanted.some((name) => node.canRaise(name, budget)));
  const chosen = estimator === 'plain' ? [] : stratify(hardware, channelMean, nodes).filter(matters);
  const sources = chosen.length > 0 ? chosen : [{ ...allNodes(hardware, channelMean), weight: 1 }];
  const history = new History(hardware);
  return {
    strata: sources.map(({ name, weight, budget, meanFaults, countSkewness }) => ({
      name,
      weight,
      countSkewness,
      blockTrials: Math.ceil(BLOCK_FAULTS / (0.1 + meanFaults * (1 + meanFaults / 8))),
      rareClasses: estimator === 'plain' ? hotClasses(hardware, channelMean) : undefined,
      isCertain: (scheme, observable) => !nodes[scheme].canRaise(observable as ObservableName, budget),
    })),
    observables: OBSERVABLES,
    estimands: Object.fromEntries(estimands),
    series: seriesOf(params),
    drawn: false,
    failure: 'anyUe',
    runBlock(block, recorder) {
      const random = block.random('faults');
      for (const { judge } of nodes) judge.startBlock?.(block.random('decode'));
      for (let trial = 0; trial < block.trials; trial++) {
        sources[block.stratum].draw(history, random);
        if (history.count > 0) play(history, nodes, trial, block, recorder);
      }
    },
  };
}

function play(history: History, nodes: readonly NodeLife[], trial: number, block: Block, recorder: Recorder): void {
  for (const node of nodes) node.reset();
  for (let index = 0; index < history.count; index++) {
    const fault = history.faults[index];
    const verdicts = nodes.map((node) => node.arrive(fault));
    if (block.replay?.trial === trial) block.replay.log(narrate(fault, verdicts));
  }
  nodes.forEach((node, scheme) => {
    recorder.set(scheme, Observable.recovered, node.recovered);
    if (node.anyUe === 0) return;
    recorder.set(scheme, Observable.anyUe, node.anyUe);
    recorder.set(scheme, Observable.ue, node.due + node.sdc);
    recorder.set(scheme, Observable.due, node.due);
    recorder.set(scheme, Observable.anySdc, node.anySdc);
    recorder.set(scheme, Observable.sdc, node.sdc);
    if (node.firstLoss < Infinity) {
      const step = Math.min(TIME_STEPS - 1, Math.floor((TIME_STEPS * node.firstLoss) / history.hardware.hours));
      recorder.set(scheme, Observable.anyLoss, 1);
      recorder.addToSeries(scheme, SeriesAt.firstLoss, step, 1);
    }
    for (let region = 0; node.dueByRegion.length > 1 && region < node.dueByRegion.length; region++) {
      if (node.dueByRegion[region] > 0)
        recorder.addToSeries(scheme, SeriesAt.dueByRegion, region, node.dueByRegion[region]);
      if (node.sdcByRegion[region] > 0)
        recorder.addToSeries(scheme, SeriesAt.sdcByRegion, region, node.sdcByRegion[region]);
    }
  });
  recorder.endTrial(trial);
}

function seriesOf({ years, regions }: Params): Series[] {
  const categories = [...regions.map(({ name }) => name), REST];
  const byRegion = (event: 'due' | 'sdc', events: string): Series => {
    return {
      kind: 'breakdown',
      name: `${event}ByRegion`,
      event,
      label: `${events} per node, by region`,
      unit: 'events',
      categories,
    };
  };
  return [
    {
      kind: 'cumulative',
      name: 'firstLoss',
      label: 'nodes that have had more damage than they can mend',
      unit: 'probability',
      axis: { label: 'age', unit: 'years' },
      x: range(TIME_STEPS).map((step) => ((step + 1) * years) / TIME_STEPS),
    },
    ...(regions.length > 0
      ? [byRegion('due', 'detected uncorrectable errors'), byRegion('sdc', 'silent corruptions')]
      : []),
  ];
}

function narrate(fault: Fault, verdicts: readonly GroupOutcome[]): ReplayEvent {
  const { dimm, device, firstRow, lastRow, firstColumn, lastColumn } = fault;
  const banks = setBits(fault.bankMask);
  const where = `device ${device}, banks ${banks.join('+')}, rows ${firstRow}-${lastRow}, columns ${firstColumn}-${lastColumn}`;
  return {
    at: `${fault.time.toFixed(1)} h`,
    event:
      device === WHOLE_CHANNEL
        ? `channel ${dimm} dies`
        : `${fault.permanent ? 'permanent' : 'transient'} ${MODES[fault.mode]} fault: channel ${dimm}, ${where}`,
    verdicts: verdicts.map(({ due, sdc, recovered }) => {
      const outcomes = Object.entries({ 'rebuilt from parity': recovered, DUE: due, SDC: sdc });
      const possible = outcomes.filter(([, chance]) => chance > 0);
      const words = possible.map(([name, chance]) => (chance === 1 ? name : `${name} (${chance.toPrecision(3)})`));
      return words.join(' or ') || 'corrected';
    }),
  };
}
