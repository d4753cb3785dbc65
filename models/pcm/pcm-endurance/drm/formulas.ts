/** Closed forms of Dynamically Replicated Memory. */
import { secondsOf } from '../../../../shared/campaign/quantities.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import { binomialAtMost, logChoose } from '../../../../shared/numerics/discrete.js';
import { CELLS_PER_BYTE, type Device } from '../device.js';
import type { DrmScheme } from '../schema.js';

/** The chance that none of a page's faults is among `avoided` given cells. */
function allMiss(faults: number, avoided: number, cells: number): number {
  let chance = 1;
  for (let fault = 0; fault < faults; fault++) chance *= Math.max(0, cells - avoided - fault) / (cells - fault);
  return chance;
}

/** The chance that two pages with this many faults each have no dead byte in common. */
export function compatibility({ pageCells }: Device, faults: number): number {
  // The law of the number of dead bytes, one fault at a time.
  const chances = new Float64Array(faults + 1);
  chances[0] = 1;
  for (let fault = 0; fault < faults; fault++) {
    for (let bytes = fault; bytes >= 0; bytes--) {
      const spreading = (chances[bytes] * Math.max(0, pageCells - CELLS_PER_BYTE * bytes)) / (pageCells - fault);
      chances[bytes + 1] += spreading;
      chances[bytes] -= spreading;
    }
  }
  return sum(chances.map((chance, bytes) => chance && chance * allMiss(faults, CELLS_PER_BYTE * bytes, pageCells)));
}

/** The share of requests that use the backup too, when every primary has this many faults. */
export function backupShare({ pageCells, params }: Device, { access }: DrmScheme, faults: number): number {
  if (access === 'eager') return faults > 0 ? 1 : 0;
  return 1 - allMiss(faults, CELLS_PER_BYTE * params.lineBytes, pageCells);
}

/** A union bound on half the ring being drawn in one interval. */
export function overConsumption({ params }: Device, { readyTable }: DrmScheme): number {
  const half = Math.ceil(readyTable.entries / 2);
  const writes = Math.round(params.writesPerSecond * secondsOf(readyTable.interval));
  return Math.min(1, Math.exp(logChoose(writes, half) + half * Math.log(readyTable.remapsPerWrite)));
}

export function underRefill(device: Device, { readyTable, faultLimit }: DrmScheme): number {
  const comparisons = Math.round(secondsOf(readyTable.interval) / secondsOf(readyTable.comparisonTime));
  const success = readyTable.matchProbability ?? compatibility(device, faultLimit);
  return binomialAtMost(Math.ceil(readyTable.entries / 2) - 1, comparisons, success);
}
