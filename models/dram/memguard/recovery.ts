/** Work between two checkpoints is checked several times, and starts again after any alarm. */
import { geometric } from '../../../shared/random/distributions.js';
import type { Random } from '../../../shared/random/random.js';
import type { Recovery } from './schema.js';

export interface Timing extends Recovery {
  /** From one check to the next. */
  readonly workSeconds: number;
  readonly scanSeconds: number;
}

export interface Progress {
  readonly rollbacks: number;
  readonly seconds: number;
}

export function meanRollbacks({ alarmsPerSecond, checksPerCheckpoint }: Recovery, workSeconds: number): number {
  return Math.expm1(checksPerCheckpoint * alarmsPerSecond * workSeconds);
}

export function meanProgress(timing: Timing): Progress {
  const { workSeconds, scanSeconds, checkpointSeconds, restartSeconds } = timing;
  const rollbacks = meanRollbacks(timing, workSeconds);
  const checks = rollbacks > 0 ? rollbacks / alarmChance(timing) : timing.checksPerCheckpoint;
  return { rollbacks, seconds: checkpointSeconds + rollbacks * restartSeconds + checks * (workSeconds + scanSeconds) };
}

export function drawProgress(timing: Timing, random: Random): Progress {
  const { workSeconds, scanSeconds, checkpointSeconds, restartSeconds, checksPerCheckpoint } = timing;
  let checks = checksPerCheckpoint;
  for (let rollbacks = 0; ; rollbacks++) {
    const passed = geometric(random, alarmChance(timing));
    if (passed >= checksPerCheckpoint) {
      return {
        rollbacks,
        seconds: checkpointSeconds + rollbacks * restartSeconds + checks * (workSeconds + scanSeconds),
      };
    }
    checks += passed + 1;
  }
}

function alarmChance({ alarmsPerSecond, workSeconds }: Timing): number {
  return -Math.expm1(-alarmsPerSecond * workSeconds);
}
