/** The fast engine of Security Refresh: one event for each move of a hot line, or all rounds at once. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { leastOf } from '../limits.js';
import type { Life, Trial } from '../trial.js';
import { diffuseLife } from './diffuse-life.js';
import { chase, checkRoaming, hotLinesOf, wholeWrites, type HotLines } from './hot-lines.js';
import { RefreshRegion } from './hot-region.js';
import {
  dwellOf,
  outerSwaps,
  overheadOf,
  regionSums,
  roundWritesOf,
  swapsPerWrite,
  type Profile,
  type RefreshLayout,
} from './refresh-layout.js';
import { visitModelLife } from './visit-model.js';

/** Stays are followed one by one up to so many, or so many for each frame; past that, each is too small to matter alone. */
const FEW_STAYS = 2e7;
const STAYS_PER_FRAME = { oneLevel: 64, twoLevel: 1024 };
/** As shares of a frame's limit: a stay that can decide a failure, and one that is followed beside such stays. */
const HEAVY_STAY = 1 / 32;
const LIGHT_STAY = 1 / 256;

export function refreshLife(trial: Trial, profile: Profile, layout: RefreshLayout): Life {
  if (trial.params.engine === 'visit-model') return visitModelLife(trial, profile, layout);
  const hot = linesToFollow(trial, profile, layout);
  return hot ? followedLife(trial, profile, layout, hot) : diffuseLife(trial, profile.shares, layout);
}

/** Undefined when the stays are too many to follow, and none stands out. */
function linesToFollow(
  { limits, horizon }: Trial,
  { shares, roaming }: Profile,
  layout: RefreshLayout,
): HotLines | undefined {
  const { lines, regionLines, outerInterval } = layout;
  const longestLife = Math.min(horizon, (lines * limits.typical) / (1 + overheadOf(layout)));
  const rounds = longestLife / roundWritesOf(layout);
  const dwells = regionSums(shares, regionLines).map((share) => dwellOf(layout, share));
  const stayOf = (line: number, excess: number): number =>
    (excess * dwells[Math.floor(line / regionLines)]) / limits.typical;
  const floor = leastOf(shares);
  const hotCounts = new Float64Array(dwells.length);
  let [variance, heavyVariance] = [0, 0];
  for (let line = 0; line < lines; line++) {
    const excess = shares[line] - floor;
    if (excess === 0) continue;
    const stay = stayOf(line, excess);
    hotCounts[Math.floor(line / regionLines)]++;
    variance += excess * stay;
    if (stay >= HEAVY_STAY) heavyVariance += excess * stay;
  }
  // A line that enters or leaves a region brings all its neighbours up to date.
  const visits = outerInterval || roaming ? 2 * rounds : 0;
  const stays = sum(hotCounts.map((count, region) => count * (longestLife / dwells[region] + visits * count)));
  if (roaming) checkRoaming(stays);
  const affordable = Math.max(FEW_STAYS, lines * STAYS_PER_FRAME[outerInterval ? 'twoLevel' : 'oneLevel']);
  if (roaming || stays <= affordable) return hotLinesOf(shares);
  if (heavyVariance < 0.9 * variance) return undefined;
  return hotLinesOf(shares, (line, excess) => stayOf(line, excess) >= LIGHT_STAY);
}

function followedLife(trial: Trial, { shares, roaming }: Profile, layout: RefreshLayout, hot: HotLines): Life {
  const { lines, regionLines, interval, outerInterval } = layout;
  const limits = trial.limits.ofFrames(0);
  const regionCount = lines / regionLines;
  const coldShares = regionSums(shares, regionLines);
  hot.lines.forEach((line, id) => (coldShares[Math.floor(line / regionLines)] -= hot.shares[id]));
  if (outerInterval) coldShares.fill((sum(coldShares) + outerSwaps(layout)) / regionCount);
  const run = (horizon: number): { end: number; regions: RefreshRegion[] } => {
    const deadline = { end: horizon };
    const regions = range(regionCount).map((region) => {
      const pace = {
        interval,
        counted: outerInterval ? coldShares[region] : 1,
        countsHotLines: outerInterval !== undefined,
        evenWear: Math.max(0, coldShares[region]) / regionLines,
        remapWear: swapsPerWrite(regionLines, interval) / regionLines,
      };
      const room = limits.slice(region * regionLines, (region + 1) * regionLines);
      return new RefreshRegion(room, pace, deadline, trial.random('keys', region));
    });
    const outerKeys = outerInterval ? trial.random('outer keys') : undefined;
    chase(regions, deadline, {
      regionLines,
      roundWrites: roundWritesOf(layout),
      hot,
      nextLines: roaming?.(),
      outerKeys,
    });
    return { end: deadline.end, regions };
  };
  const { end } = run(trial.horizon);
  return {
    writes: wholeWrites(end),
    remaps: end * overheadOf(layout),
    usage() {
      // The first run credited stays past a failure that it had not yet found.
      const { regions } = run(end);
      return limits.map((limit, frame) => {
        const { room, evenWear } = regions[Math.floor(frame / regionLines)];
        return limit - room[frame % regionLines] + evenWear;
      });
    },
  };
}
