/** The table of workloads. */
import { z } from 'zod';
import { InputError } from '../../../../shared/errors.js';
import type { Point } from '../../../../shared/model.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { traceSchema } from '../../../parts/traces/trace-source.js';
import { epochsSchema, epochTraffic } from './epochs.js';
import { hotspotSchema, hotspotTraffic, uniformSchema, zipfSchema, zipfTraffic } from './independent.js';
import { cycleSchema, cycleTraffic, loopSchema, loopTraffic, repeatSchema } from './targets.js';
import { openTrace } from './trace.js';
import type { Geometry, Workload } from './traffic.js';

export const workloadSchema = z
  .discriminatedUnion('kind', [
    uniformSchema,
    repeatSchema,
    cycleSchema,
    hotspotSchema,
    zipfSchema,
    loopSchema,
    epochsSchema,
    traceSchema,
  ])
  .meta({ description: 'The lines that are written: a synthetic pattern, or your own trace in a loop.' });

export type WorkloadSettings = z.output<typeof workloadSchema>;

/** Checks the settings at once, and leaves reading a trace until the result is first called. */
export async function openWrites(
  settings: WorkloadSettings,
  point: Pick<Point, 'read' | 'reportReading' | 'random'>,
  geometry: Geometry & { readonly lineBytes: number },
): Promise<() => Promise<Workload>> {
  if (settings.kind === 'trace') return openTrace(settings, point, geometry);
  const workload = {
    assumptions: [`The workload is synthetic (${settings.kind}), not a real program.`],
    traffic: syntheticTraffic(settings, geometry),
  };
  return async () => workload;
}

function syntheticTraffic(
  settings: Exclude<WorkloadSettings, { kind: 'trace' }>,
  geometry: Geometry,
): Workload['traffic'] {
  const { lines, blockLines } = geometry;
  const needs = (count: number, key: string): void => {
    if (count <= lines) return;
    throw new InputError(`needs ${count} lines, but the device has ${lines}`, ['params', 'workload', key]);
  };
  switch (settings.kind) {
    case 'uniform':
      return (streams) => hotspotTraffic(0, 0, lines, streams);
    case 'hotspot':
      needs(settings.hotLines, 'hotLines');
      return (streams) => hotspotTraffic(settings.hotLines, settings.hotShare, lines, streams);
    case 'zipf':
      return zipfTraffic(settings.exponent, lines);
    case 'repeat':
    case 'cycle': {
      const { line } = settings;
      const [count, share] = settings.kind === 'cycle' ? [settings.targets, settings.hotShare] : [1, 1];
      needs(count, 'targets');
      if (line !== 'worst') needs(line + count, 'line');
      return (streams, fromEnd) => {
        const first = line !== 'worst' ? line : fromEnd ? lines - count : 0;
        return cycleTraffic(
          Int32Array.from(range(count), (offset) => first + offset),
          share,
          geometry,
          streams,
        );
      };
    }
    case 'loop':
      needs(settings.targets, 'targets');
      return (streams) => loopTraffic(settings, geometry, streams);
    case 'epochs':
      needs(2 * blockLines, 'kind');
      return (streams) => epochTraffic(settings, geometry, streams);
  }
}

/** How many lines take turns and their share of the writes, for the workloads that are built so. */
export function targetsOf(settings: WorkloadSettings): { count: number; share: number } | undefined {
  if (settings.kind === 'repeat') return { count: 1, share: 1 };
  if (settings.kind === 'cycle') return { count: settings.targets, share: settings.hotShare };
  if (settings.kind !== 'loop') return undefined;
  return { count: settings.targets, share: settings.targets / (settings.targets + settings.randomWrites) };
}
