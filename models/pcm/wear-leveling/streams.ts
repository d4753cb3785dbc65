import type { Random } from '../../../shared/random/random.js';

/** Opens a stream of this trial from its start; `index` tells apart those of one purpose. */
export type Streams = (purpose: string, index?: number) => Random;
