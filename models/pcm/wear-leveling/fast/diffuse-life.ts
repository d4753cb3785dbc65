/** Security Refresh when a life holds too many stays of hot lines to follow. */
import { square } from '../../../../shared/numerics/power.js';
import type { Life, Trial } from '../trial.js';
import { convolvedLife } from './convolution.js';
import { wholeWrites } from './hot-lines.js';
import {
  dwellOf,
  outerSwaps,
  overheadOf,
  regionSums,
  roundWritesOf,
  swapsPerWrite,
  type RefreshLayout,
} from './refresh-layout.js';

export function diffuseLife(trial: Trial, shares: Float64Array, layout: RefreshLayout): Life {
  const { end, usage } = (layout.outerInterval ? twoLevels : separateRegions)(trial, shares, layout);
  return { writes: wholeWrites(end), remaps: end * overheadOf(layout), usage };
}

type Ending = { end: number } & Pick<Life, 'usage'>;

function separateRegions(trial: Trial, shares: Float64Array, layout: RefreshLayout): Ending {
  const { lines, regionLines, interval } = layout;
  const limits = trial.limits.ofFrames(0);
  const common = { evenWear: swapsPerWrite(regionLines, interval) / regionLines, roundWrites: roundWritesOf(layout) };
  const wearPerWrite = new Float64Array(lines);
  let end = trial.horizon;
  for (let first = 0; first < lines && end > 0; first += regionLines) {
    const [ownShares, ownLimits] = [shares, limits].map((values) => values.subarray(first, first + regionLines));
    const life = convolvedLife({ ...common, shares: ownShares, limits: ownLimits }, end, trial.random('keys', first));
    end = life.end;
    for (let frame = 0; frame < regionLines; frame++) wearPerWrite[first + frame] = life.wear[frame] / end;
  }
  return { end, usage: () => wearPerWrite.map((wear) => wear * end) };
}

/**
 * The outer level is convolved over regions. Within a region, a frame's wear is a sum of many short stays, and is drawn
 * from a normal law corrected for skew (Cornish-Fisher). That turns each frame's limit into a load that its region can take.
 */
function twoLevels(trial: Trial, shares: Float64Array, layout: RefreshLayout): Ending {
  const { lines, regionLines, interval } = layout;
  const regionShares = regionSums(shares, regionLines);
  const dwells = regionShares.map((share) => dwellOf(layout, share));
  let [second, third] = [0, 0];
  for (let line = 0; line < lines; line++) {
    const region = Math.floor(line / regionLines);
    const excess = shares[line] - regionShares[region] / regionLines;
    second += dwells[region] * excess * excess;
    third += dwells[region] * dwells[region] * excess * excess * excess;
  }
  const slope = (1 + swapsPerWrite(regionLines, interval)) / regionLines;
  const spread = Math.sqrt(second / regionLines / (1 + outerSwaps(layout)));
  const skew = second > 0 ? third / second / 6 : 0;

  const random = trial.random('keys');
  const limits = trial.limits.ofFrames(0);
  const deviates = limits.map(() => random.normal());
  const loadLimits = new Float64Array(regionShares.length).fill(Infinity);
  deviates.forEach((normal, frame) => {
    const room = Math.max(0, limits[frame] - skew * (normal * normal - 1));
    const root = (Math.sqrt(square(spread * normal) + 4 * slope * room) - spread * normal) / (2 * slope);
    const region = Math.floor(frame / regionLines);
    loadLimits[region] = Math.min(loadLimits[region], root * root);
  });
  const evenWear = outerSwaps(layout) / regionShares.length;
  const outer = { shares: regionShares, limits: loadLimits, evenWear, roundWrites: roundWritesOf(layout) };
  const { end, wear: loads } = convolvedLife(outer, trial.horizon, trial.random('outer keys'));
  const usage = (): Float64Array =>
    deviates.map((normal, frame) => {
      const load = loads[Math.floor(frame / regionLines)];
      return Math.max(0, slope * load + spread * Math.sqrt(load) * normal + skew * (normal * normal - 1));
    });
  return { end, usage };
}
