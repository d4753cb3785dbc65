/** Node histories, in strata by the number of channel faults and of device faults. */
import type { Block, Point, Recorder, ReplayEvent, Sampler, Series } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { poissonAtLeast, poissonMass } from '../../../../shared/numerics/discrete.js';
import { WeightedChoice } from '../../../../shared/random/distributions.js';
import type { Hardware } from '../../field/hardware.js';
import { Mode, MODES } from '../../field/rates.js';
import type { Fault } from '../../field/region.js';
import { CountedHistories } from '../../field/sampling/counted.js';
import { History } from '../../field/sampling/history.js';
import { REST } from '../allocation.js';
import { ESTIMANDS, Observable, OBSERVABLES, type ObservableName } from '../metrics.js';
import type { Params, Scheme } from '../schema.js';
import { WHOLE_CHANNEL, type FaultBudget, type Verdict } from './judge.js';
import type { NodeLife } from './node-life.js';

const TIME_STEPS = 24;
const BLOCK_FAULTS = 2 ** 13;
/** Counts of device faults past the least that matters, each with a stratum of its own. */
const COUNTS_APART = 2;
/** Beyond what any scheme needs to fail, so a search for the least count may stop here. */
const MOST_COUNTS = 32;
/** A permanent fault of this kind has the region of a dead channel. */
const WHOLE_DEVICE = 2 * Mode.multiRank + 1;

interface Source {
  readonly name: string;
  readonly weight: number;
  readonly budget: FaultBudget;
  readonly leastChannels: number;
  readonly histories: CountedHistories;
}

export function meanChannelFaults({ channelFit, scale, dataChannels }: Params, hours: number): number {
  return channelFit * scale * 1e-9 * hours * (dataChannels + 1);
}

export function createSampler(point: Point<Params, Scheme>, hardware: Hardware, nodes: readonly NodeLife[]): Sampler {
  const { params, metrics, estimator } = point;
  const estimands = Object.entries(ESTIMANDS).filter(([metric]) => metrics.includes(metric));
  const channelMean = meanChannelFaults(params, hardware.hours);
  const sourceOf = (channels: readonly [number, number], devices: readonly [number, number]): Source => {
    const histories = new CountedHistories(hardware.classes, ...devices);
    const chance = (channels[0] === channels[1] ? poissonMass : poissonAtLeast)(channels[0], channelMean);
    const words = ([least, most]: readonly [number, number]): string => `${least}${most > least ? ' or more' : ''}`;
    return {
      name: `${words(channels)} channel and ${words(devices)} device faults`,
      weight: chance * histories.probability,
      budget: { channels: channelMean > 0 ? channels[1] : 0, devices: hardware.meanFaults > 0 ? devices[1] : 0 },
      leastChannels: channels[0],
      histories,
    };
  };
  // The curves come with every metric, so a stratum stays if it can add to them.
  const wanted: ObservableName[] = ['anyUe', ...estimands.map(([, { of }]) => of)];
  const matters = (node: NodeLife, budget: FaultBudget): boolean => wanted.some((name) => node.canRaise(name, budget));
  const stratified = (): Source[] =>
    (
      [
        [0, 0],
        [1, 1],
        [2, Infinity],
      ] as const
    ).flatMap((channels) => {
      const firstLoss = (node: NodeLife): number =>
        range(MOST_COUNTS).find((devices) => node.canRaise('anyLoss', { channels: channels[1], devices })) ?? 0;
      const tail = COUNTS_APART + Math.max(...nodes.map(firstLoss));
      return range(tail + 1)
        .map((count) => sourceOf(channels, [count, count < tail ? count : Infinity]))
        .filter(({ weight, budget }) => weight > 0 && nodes.some((node) => matters(node, budget)));
    });
  const chosen = estimator === 'plain' ? [] : stratified();
  const sources = chosen.length > 0 ? chosen : [sourceOf([0, Infinity], [0, Infinity])];
  const history = new History(hardware);

  return {
    strata: sources.map(({ name, weight, budget, histories, leastChannels }) => {
      const faults = histories.meanFaults + Math.max(leastChannels, channelMean);
      return {
        name,
        weight,
        blockTrials: Math.ceil(BLOCK_FAULTS / (0.1 + faults * (1 + faults / 8))),
        isCertain: (scheme, observable) => !nodes[scheme].canRaise(observable as ObservableName, budget),
      };
    }),
    observables: OBSERVABLES,
    estimands: Object.fromEntries(estimands),
    series: seriesOf(params),
    failure: 'anyUe',
    runBlock(block, recorder) {
      const { histories, leastChannels, budget } = sources[block.stratum];
      const counts = budget.channels > leastChannels ? Math.ceil(channelMean + 10 * Math.sqrt(channelMean) + 20) : 1;
      const further = new WeightedChoice(range(counts).map((more) => poissonMass(leastChannels + more, channelMean)));
      const random = block.random('faults');
      for (let trial = 0; trial < block.trials; trial++) {
        histories.draw(history, random);
        const channelFaults = leastChannels + (counts > 1 ? further.draw(random) : 0);
        for (let added = 0; added < channelFaults; added++)
          history.addAny(hardware.hours * random.uniform(), random, WHOLE_DEVICE).device = WHOLE_CHANNEL;
        if (channelFaults > 0) history.sortByTime();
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
      recorder.addToSeries(scheme, 0, step, 1);
    }
    for (let region = 0; node.dueByRegion.length > 1 && region < node.dueByRegion.length; region++) {
      if (node.dueByRegion[region] > 0) recorder.addToSeries(scheme, 1, region, node.dueByRegion[region]);
      if (node.sdcByRegion[region] > 0) recorder.addToSeries(scheme, 2, region, node.sdcByRegion[region]);
    }
  });
  recorder.endTrial(trial);
}

function seriesOf({ years, regions }: Params): Series[] {
  const categories = [...regions.map(({ name }) => name), REST];
  const byRegion = (name: string, events: string): Series => {
    return { kind: 'breakdown', name, label: `${events} per node, by region`, unit: 'events', categories };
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
      ? [byRegion('dueByRegion', 'detected uncorrectable errors'), byRegion('sdcByRegion', 'silent corruptions')]
      : []),
  ];
}

function narrate(fault: Fault, verdicts: readonly Verdict[]): ReplayEvent {
  const { dimm, device, firstRow, lastRow, firstColumn, lastColumn } = fault;
  const banks = range(32).filter((bank) => (fault.bankMask >>> bank) & 1);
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
