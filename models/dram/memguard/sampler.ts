import type { Block, Recorder, Sampler } from '../../../shared/model.js';
import { once } from '../../../shared/once.js';
import { BLOCK_BYTES } from '../../parts/dram/bit-upsets.js';
import { EventIndex } from './event-index.js';
import { damageSource, strikeSource } from './faults.js';
import { lineOf, type History } from './history.js';
import { Judge } from './judge.js';
import { ESTIMANDS, FAULT_METRICS, Observable, OBSERVABLES, RECOVERY_METRICS } from './metrics.js';
import { drawProgress } from './recovery.js';
import type { Study } from './study.js';

/** Records one sub-experiment of a trial: an injected fault, or the way from one checkpoint to the next. */
type Step = (trial: number) => void;
type SubExperiment = (block: Block, recorder: Recorder) => Step;

export function createSampler(study: Study): Sampler {
  const parts = once(async () => [
    ...(study.wants(FAULT_METRICS) ? [injections(study, await study.history())] : []),
    ...(study.wants(RECOVERY_METRICS) ? [await recoveries(study)] : []),
  ]);
  const isCertain = (scheme: number, observable: string): boolean => {
    const { code, guard } = study.protections[scheme];
    const { kind, blocks, flips } = study.params.fault;
    // A code alone sees a wrong read at once or never.
    if (observable === 'delay') return !guard && kind === 'read' && blocks === 1;
    const isCorrected = flips <= (code?.corrects ?? 0);
    return (observable === 'due' && !code) || (isCorrected && observable in FAULT_METRICS);
  };
  return {
    strata: [{ name: 'faults', weight: 1, blockTrials: 1000, isCertain }],
    observables: OBSERVABLES,
    estimands: ESTIMANDS,
    failure: 'miss',
    async runBlock(block, recorder) {
      const steps = (await parts()).map((part) => part(block, recorder));
      for (let trial = 0; trial < block.trials; trial++) {
        for (const step of steps) step(trial);
        recorder.endTrial(trial);
      }
    },
  };
}

function injections({ params, protections, cyclesPerSecond }: Study, history: History): SubExperiment {
  const { fault } = params;
  const byBlock = new EventIndex(history, 1);
  const byPage = once(() => new EventIndex(history, history.blocksPerPage));
  const drawStrikes = strikeSource(history, params, cyclesPerSecond);
  const schemes = protections.map(({ code, guard }) => ({
    judge: new Judge(history, byBlock, guard?.settings.scan === 'touched-pages' ? byPage() : byBlock, guard),
    drawDamage: damageSource(code, fault.flips),
    isJudged: guard?.settings.evictionTouches ?? true,
  }));
  const seconds = (cycles: number): string => `${(cycles / cyclesPerSecond).toPrecision(6)} s`;
  return (block, recorder) => {
    const [places, bits] = [block.random('places'), block.random('bits')];
    return (trial) => {
      const [strikes, salt] = [drawStrikes(places), places.int32()];
      const verdicts = schemes.map(({ judge, drawDamage, isJudged }, scheme) => {
        if (!isJudged) return { outcome: 'not judged', time: Infinity };
        const damages = strikes.map((_, index) => drawDamage(bits.rekey(trial, fault.sameBits ? 0 : index)));
        const verdict = judge.judge(strikes, damages, salt);
        recorder.set(scheme, Observable[verdict.outcome], 1);
        recorder.set(scheme, Observable.read, Number(verdict.outcome !== 'harmless'));
        if (verdict.outcome === 'alarm' || verdict.outcome === 'due') {
          recorder.set(scheme, Observable.detected, 1);
          recorder.set(scheme, Observable.delay, (verdict.time - strikes[0].time) / cyclesPerSecond);
        }
        return verdict;
      });
      if (block.replay?.trial !== trial) return;
      const addresses = strikes.map((strike) => `0x${(lineOf(history, strike.block) * BLOCK_BYTES).toString(16)}`);
      block.replay.log({
        at: seconds(strikes[0].time),
        event: `a ${fault.kind} fault flips ${fault.flips} of the bits at ${addresses.join(', ')}`,
        verdicts: verdicts.map(({ outcome, time }) => (time < Infinity ? `${outcome} at ${seconds(time)}` : outcome)),
      });
    };
  };
}

async function recoveries(study: Study): Promise<SubExperiment> {
  const timings = await Promise.all(study.protections.map((protection) => study.timingOf(protection)));
  return (block, recorder) => {
    const random = block.random('alarms');
    return (trial) =>
      timings.forEach((timing, scheme) => {
        if (!timing) return;
        const { rollbacks, seconds } = drawProgress(timing, random.rekey(trial));
        recorder.set(scheme, Observable.rollbacks, rollbacks);
        recorder.set(scheme, Observable.seconds, seconds);
      });
  };
}
