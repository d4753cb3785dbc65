import { z } from 'zod';
import { anyOf } from '../../../../shared/numerics/discrete.js';
import { burstsWithin, NOTHING_OMITTED } from '../bias.js';
import { wholeWrites } from '../fast/hot-lines.js';
import { leastOf, type LimitLaw } from '../limits.js';
import type { Params } from '../params.js';
import type { Life, Trial } from '../trial.js';
import { Memory } from '../write-by-write.js';
import { EXPECTED_WEAR, type Leveling } from './leveling.js';

const MOST_DISTINCT_SHARES = 64;

export const noneSchema = z.strictObject({
  kind: z.literal('none').meta({ description: 'Every line stays in its frame.' }),
});

export const idealSchema = z.strictObject({
  kind: z.literal('ideal').meta({ description: 'All frames wear alike, at no cost.' }),
});

const FREE = { spareFrames: 0, stateBits: 0, isDeterministic: true };

export function noLeveling(params: Params): Leveling {
  return {
    ...FREE,
    approximations: params.workload.kind === 'trace' ? [] : [EXPECTED_WEAR],
    omission: (traffic) => (traffic.period ? NOTHING_OMITTED : burstsWithin(traffic.bursts(), Infinity)),
    leveler: (_, memory) => ({ rounds: () => 0, frameOf: (line) => line, write: (line) => memory.write(line) }),
    fastLife(trial) {
      const { traffic, limits, horizon } = trial;
      if (traffic.period) return loopedLife(trial, traffic.period);
      const [shares, frameLimits] = [traffic.shares(1), limits.ofFrames(0)];
      let end = horizon;
      for (let line = 0; line < shares.length; line++) {
        if (frameLimits[line] <= end * shares[line]) end = frameLimits[line] && frameLimits[line] / shares[line];
      }
      return { writes: wholeWrites(end), remaps: 0, usage: () => shares.map((share) => share * end) };
    },
    lifeLaw(limits, traffic) {
      if (traffic.period) return undefined;
      const counts = new Map<number, number>();
      for (const share of traffic.shares(1)) {
        if (counts.set(share, (counts.get(share) ?? 0) + 1).size > MOST_DISTINCT_SHARES) return undefined;
      }
      return steadyLaw(params, limits, [...counts]);
    },
  };
}

/** Passes the turns of a trace that every frame survives at once, and follows the last write by write. */
function loopedLife({ traffic, limits, horizon }: Trial, period: number): Life {
  const frameLimits = limits.ofFrames(0);
  const perTurn = traffic.shares(1).map((share) => Math.round(share * period));
  const memory = new Memory(frameLimits);
  const turns = perTurn.reduce(
    (least, writes, line) => (writes > 0 ? Math.min(least, Math.floor((frameLimits[line] - 1) / writes)) : least),
    Math.floor(horizon / period),
  );
  if (memory.failed) return { writes: 0, remaps: 0, usage: () => memory.wear };
  perTurn.forEach((writes, line) => (memory.wear[line] = turns * writes));
  const addresses = traffic.addresses();
  const last = Math.min(period, horizon - turns * period);
  while (!memory.failed && memory.demandWrites < last) memory.write(addresses.next());
  return { writes: turns * period + memory.demandWrites, remaps: 0, usage: () => memory.wear };
}

export function idealLeveling(params: Params): Leveling {
  const { lines } = params;
  return {
    ...FREE,
    approximations: [],
    omission: () => NOTHING_OMITTED,
    leveler(_, memory) {
      const frameOf = (): number => memory.demandWrites % lines;
      return { rounds: () => 0, frameOf, write: () => memory.write(frameOf()) };
    },
    fastLife({ limits, horizon }) {
      const writes = Math.min(horizon, lines * leastOf(limits.ofFrames(0)));
      return { writes, remaps: 0, usage: () => new Float64Array(lines).fill(writes / lines) };
    },
    lifeLaw: (limits) => steadyLaw(params, limits, [[1 / lines, lines]]),
  };
}

/** Frames that keep their shares of the writes fail independently. */
function steadyLaw(
  { endurance }: Params,
  { line }: LimitLaw,
  counts: readonly (readonly [share: number, frames: number])[],
): ReturnType<NonNullable<Leveling['lifeLaw']>> {
  return {
    source: "the product of the frames' survival",
    overhead: 0,
    longest: (endurance * line.wearAt(1 - 1e-14)) / Math.max(...counts.map(([share]) => share)),
    failedBy: (writes) =>
      counts.reduce(
        (failed, [share, frames]) =>
          failed + (1 - failed) * anyOf(line.lostShare((writes * share) / endurance), frames),
        0,
      ),
  };
}
