import type { Point } from '../shared/model.js';
import type { Random } from '../shared/random/random.js';

/** The same point, and whether its model has yet drawn from `random`. Opening a stream is not drawing from it. */
export function watchDraws(point: Point): { point: Point; hasDrawn: () => boolean } {
  // A model may open a stream for every trial, so only one is kept for each purpose.
  const streams = new Map<string, Random>();
  const random = (purpose: string): Random => {
    const stream = point.random(purpose);
    if (!streams.get(purpose)?.hasMoved()) streams.set(purpose, stream);
    return stream;
  };
  return { point: { ...point, random }, hasDrawn: () => [...streams.values()].some((stream) => stream.hasMoved()) };
}
