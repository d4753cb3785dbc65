/** The fast engine of Start-Gap. Each frame holds one line after another, so its expected wear is a sum over a window. */
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { square } from '../../../../shared/numerics/power.js';
import { bisectWhole } from '../../../../shared/numerics/roots.js';
import type { Life, Trial } from '../trial.js';
import { chase, checkRoaming, hotLinesOf, wholeWrites } from './hot-lines.js';
import { GapRegion } from './hot-region.js';
import { regionSums } from './refresh-layout.js';

export interface GapLayout {
  readonly lines: number;
  readonly regionLines: number;
  readonly interval: number;
}

/** A region's spare, its last frame, lies after the frames of all lines. */
export function frameIn({ lines, regionLines }: GapLayout, region: number, frame: number): number {
  return frame < regionLines ? region * regionLines + frame : lines + region;
}

/** One turn of the gap, were all regions written alike. */
export function rotationWrites({ lines, regionLines, interval }: GapLayout): number {
  return (lines + lines / regionLines) * interval;
}

/** `addresses` is the fixed bijection that lines pass first, if any. */
export function rotationLife(trial: Trial, layout: GapLayout, addresses: Int32Array | undefined): Life {
  const { traffic } = trial;
  const given = traffic.shares(1);
  if (traffic.roaming) return roamingLife(trial, layout, given, traffic.roaming, addresses);
  let shares = given;
  if (addresses) {
    shares = new Float64Array(layout.lines);
    for (let line = 0; line < layout.lines; line++) shares[addresses[line]] = given[line];
  }
  const regionShares = regionSums(shares, layout.regionLines);
  const wearOf = expectedWear(layout, shares, regionShares);
  const limits = trial.limits.ofFrames(regionShares.length);
  let writes = Math.ceil(trial.horizon);
  // Coarse passes first: neighbours fail at similar times, and each record costs a bisection.
  for (const stride of [4099, 61, 1]) {
    for (let frame = 0; frame < limits.length; frame += stride) {
      if (wearOf(frame, writes - 1) < limits[frame]) continue;
      writes = bisectWhole((tried) => wearOf(frame, tried) >= limits[frame], -1, writes);
    }
  }
  return {
    writes,
    remaps: sum(regionShares.map((share) => Math.floor((writes * share) / layout.interval))),
    usage: () => limits.map((_, frame) => wearOf(frame, writes)),
  };
}

function expectedWear(
  { lines, regionLines, interval }: GapLayout,
  shares: Float64Array,
  regionShares: Float64Array,
): (frame: number, writes: number) => number {
  /** The shares of the lines before each, within its region. */
  const before = new Float64Array(lines);
  for (let line = 1; line < lines; line++)
    if (line % regionLines > 0) before[line] = before[line - 1] + shares[line - 1];
  const [dwell, rotation] = [regionLines * interval, (regionLines + 1) * interval];
  return (frame, demandWrites) => {
    const region = frame < lines ? Math.floor(frame / regionLines) : frame - lines;
    const total = regionShares[region];
    if (total === 0) return 0;
    const first = region * regionLines;
    const place = frame < lines ? frame - first : regionLines;
    const writes = demandWrites * total;
    const firstStay = frame < lines ? shares[frame] * Math.min(writes, (regionLines - place) * interval) : 0;
    const sinceFirstCopy = writes - (regionLines - place + 1) * interval;
    if (sinceFirstCopy < 0) return firstStay / total;
    // The frame has held `stays` lines in full, counting down from the one before its own, and now holds `tenant`.
    const stays = Math.floor(sinceFirstCopy / rotation);
    const laps = Math.ceil((stays + 1 - place) / regionLines);
    const tenant = first + Math.min(regionLines - 1, Math.max(0, place - 1 - stays + laps * regionLines));
    const held = laps * total + (frame < lines ? before[frame] : total) - before[tenant] - shares[tenant];
    const present = shares[tenant] * Math.min(dwell, sinceFirstCopy - stays * rotation);
    return (firstStay + dwell * held + present) / total + stays + 1;
  };
}

function roamingLife(
  trial: Trial,
  layout: GapLayout,
  shares: Float64Array,
  roaming: () => () => Int32Array,
  addresses: Int32Array | undefined,
): Life {
  const { lines, regionLines, interval } = layout;
  const regionCount = lines / regionLines;
  const limits = trial.limits.ofFrames(regionCount);
  const hot = hotLinesOf(shares);
  const roundWrites = rotationWrites(layout);
  const rounds = Math.min(trial.horizon, lines * trial.limits.typical) / roundWrites;
  checkRoaming(rounds * (regionCount + (2 * square(hot.lines.length)) / regionCount + hot.lines.length));
  const counted = Math.max(0, 1 - sum(hot.shares)) / regionCount;
  const frames = regionLines + 1;
  const pace = {
    interval,
    counted,
    countsHotLines: true,
    evenWear: counted / frames,
    remapWear: 1 / interval / frames,
  };
  const run = (horizon: number): { end: number; regions: GapRegion[] } => {
    const deadline = { end: horizon };
    const regions = range(regionCount).map((region) => {
      const room = new Float64Array(frames).map((_, frame) => limits[frameIn(layout, region, frame)]);
      return new GapRegion(room, pace, deadline);
    });
    const pick = roaming();
    const nextLines = addresses ? () => pick().map((line) => addresses[line]) : pick;
    chase(regions, deadline, { regionLines, roundWrites, hot, nextLines });
    return { end: deadline.end, regions };
  };
  const { end } = run(trial.horizon);
  return {
    writes: wholeWrites(end),
    remaps: end / interval,
    usage() {
      const wear = limits.slice();
      run(end).regions.forEach(({ room, evenWear }, region) => {
        room.forEach((left, frame) => (wear[frameIn(layout, region, frame)] += evenWear - left));
      });
      return wear;
    },
  };
}
