/** Which plots a result gets. */
import type { Result } from '../../shared/result.js';
import { answerFigures, featuredPart } from '../answers/figures.js';
import { causeFigures } from './causes.js';
import { curveFigures } from './curves.js';
import { spreadOut, thinned, type Figure } from './figure.js';
import { mapFigures } from './maps.js';
import { schemeFigures } from './schemes.js';
import { storageFigures } from './storage.js';
import { sweepFigures } from './sweeps.js';

export const MOST_FIGURES = 36;
/** A plot of a single sweep point is drawn for this many points, spread over the sweep. */
const MOST_POINTS = 6;

export interface Choice {
  figures: Figure[];
  /** Sentences that say what was not drawn. */
  leftOut: string[];
}

export function chooseFigures(whole: Result): Choice {
  const result = featuredPart(whole);
  const started = result.points.filter(({ schemes }) =>
    Object.values(schemes).some((found) => Object.keys(found).length > 0),
  );
  const points = thinned(started, MOST_POINTS);
  // Under `solve`, each scheme's estimates are at a value of its own, so they are not drawn side by side.
  const kinds = whole.solutions
    ? [answerFigures(whole)]
    : [
        answerFigures(whole),
        schemeFigures(result, points),
        mapFigures(result),
        sweepFigures(result),
        curveFigures(result, points),
        causeFigures(result, points),
        storageFigures(result, thinned(points, 2)),
      ];
  // Every kind gets its first plot before any gets a second, and so on.
  const ranked = kinds.flatMap((families) =>
    families.flatMap((family, order) => {
      const depths = new Map(spreadOut(family).map((figure, depth) => [figure, depth]));
      return family.map((figure) => ({ figure, rank: (depths.get(figure) ?? 0) + order / 16 }));
    }),
  );
  const kept = new Set(ranked.toSorted((a, b) => a.rank - b.rank).slice(0, MOST_FIGURES));
  const figures = ranked.filter((entry) => kept.has(entry)).map(({ figure }) => figure);
  const leftOut = [];
  const [drawn, all] = [result, whole].map(({ campaign }) => campaign.schemes.length);
  if (drawn < all) leftOut.push(`Past the answer, plots show the leading ${drawn} of the ${all} designs.`);
  if (ranked.length > kept.size) leftOut.push(`${kept.size} of ${ranked.length} possible plots are drawn.`);
  if (started.length > points.length && figures.some(({ section }) => section !== 'sweeps'))
    leftOut.push(`Plots of a single sweep point are drawn for ${points.length} of the ${started.length} points.`);
  return { figures, leftOut };
}
