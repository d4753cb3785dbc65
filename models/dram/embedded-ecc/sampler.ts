import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { InputError } from '../../../shared/errors.js';
import type { Block, Recorder, Sampler } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { once } from '../../../shared/once.js';
import { isSilent, DETECTED } from '../../parts/codes/decoder.js';
import { BLOCK_BITS } from '../../parts/dram/bit-upsets.js';
import { rawBytesOf } from './design.js';
import { DeadPart, hasWordLayout, PARTS } from './device-faults.js';
import { byEvents, byInversion, type FailureSource } from './life/trials.js';
import { DEVICE_METRICS, ESTIMANDS, Observable, OBSERVABLES } from './metrics.js';
import type { Params } from './schema.js';
import type { Study } from './study.js';

const MOST_MEAN_EVENTS = 4e6;

const PART_OBSERVABLES = {
  pin: { due: Observable.deadPinDue, sdc: Observable.deadPinSdc },
  chip: { due: Observable.deadChipDue, sdc: Observable.deadChipSdc },
};

export function createSampler(params: Params, studies: readonly Study[], metrics: readonly string[]): Sampler {
  const isEvents = params.method === 'events';
  const spanBits = spanBitsOf(params);
  if (isEvents) for (const study of studies) checkEvents(study, spanBits);
  const sources = once(() => studies.map(({ law }) => (isEvents ? byEvents(law, spanBits) : byInversion(law))));
  const wantsParts = metrics.some((metric) => metric in DEVICE_METRICS);
  const deadParts = once(() =>
    studies.map(({ design }) =>
      wantsParts && hasWordLayout(design) ? PARTS.map((part) => new DeadPart(design, part)) : [],
    ),
  );
  const isCertain = (scheme: number, observable: string): boolean =>
    ['due', 'sdc'].includes(observable) && studies[scheme].law.populations.every(({ code }) => !code);
  return {
    strata: [{ name: 'lives', weight: 1, blockTrials: isEvents ? 1 : 1000, isCertain }],
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    failure: 'ueProbability',
    runBlock: (block, recorder) => runLives(block, recorder, params.years * HOURS_PER_YEAR, sources(), deadParts()),
  };
}

/** Room for any scheme's critical words, whichever schemes are listed. No code more than doubles its data. */
function spanBitsOf(params: Params): number {
  const critical = params.dataBytes ?? (params.objects && sum(params.objects.map((o) => o.size * o.criticalShare)));
  const roundedUpWords = 2 * BLOCK_BITS * (params.objects ? 16 : 1);
  return Math.ceil(Math.min(9 * rawBytesOf(params), 16 * (critical ?? Infinity))) + roundedUpWords;
}

function checkEvents({ law }: Study, spanBits: number): void {
  const events = law.mttfHours() * law.bitRate * spanBits;
  if (events <= MOST_MEAN_EVENTS) return;
  const message = `a trial would take about ${events.toExponential(0)} upsets, and the limit is ${MOST_MEAN_EVENTS.toExponential(0)}; use inversion`;
  throw new InputError(message, ['params', 'method']);
}

function runLives(
  block: Block,
  recorder: Recorder,
  lifeHours: number,
  sources: readonly FailureSource[],
  deadParts: readonly DeadPart[][],
): void {
  const [upsets, devices] = [block.random('upsets'), block.random('devices')];
  for (let trial = 0; trial < block.trials; trial++) {
    const verdicts: string[] | undefined = block.replay?.trial === trial ? [] : undefined;
    sources.forEach((source, scheme) => {
      const { hours, upsets: count, population, errors } = source(upsets.rekey(trial));
      const silent = !population.code || isSilent(population.code.decoder().decode(errors));
      recorder.set(scheme, Observable.hours, hours);
      recorder.set(scheme, Observable.upsets, count);
      recorder.set(scheme, Observable.ueProbability, Number(hours <= lifeHours));
      recorder.set(scheme, silent ? Observable.sdc : Observable.due, 1);
      verdicts?.push(
        `${silent ? 'SDC' : 'DUE'} at ${hours.toPrecision(4)} h, bits ${errors.positions.subarray(0, errors.count).join(' ')}`,
      );
      deadParts[scheme].forEach((dead, index) => {
        const outcome = dead.draw(devices.rekey(trial, index));
        const { due, sdc } = PART_OBSERVABLES[PARTS[index]];
        recorder.set(scheme, due, Number(outcome === DETECTED));
        recorder.set(scheme, sdc, Number(isSilent(outcome)));
      });
    });
    if (verdicts) block.replay?.log({ event: 'a word first holds more wrong bits than its code corrects', verdicts });
    recorder.endTrial(trial);
  }
}
