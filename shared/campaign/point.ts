import type { Point } from '../model.js';
import { childKey, rootKey } from '../random/keys.js';
import { Random } from '../random/random.js';
import type { Readings } from '../readings.js';
import type { PointSpec } from './campaign.js';
import type { InputFiles } from './inputs.js';

/** A point as its model sees it. */
export function pointOf(spec: PointSpec, files: Pick<InputFiles, 'read'>, readings?: Readings): Point {
  return {
    params: spec.params,
    schemes: spec.schemes,
    metrics: spec.metrics,
    estimator: spec.estimator,
    random: (purpose) => new Random(childKey(childKey(rootKey(spec.seed), -1), purpose)),
    read: ({ file, sha256 }) => {
      if (!sha256) throw new Error(`${file} was not declared with inputFile()`);
      return files.read(sha256);
    },
    reportReading: (file, reading) => readings?.add(file, reading),
  };
}
