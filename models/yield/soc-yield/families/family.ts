import { z } from 'zod';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import { MOST_COMPONENTS, type Chip } from '../structure.js';
import type { Generated } from '../tree/fault-tree.js';

const MOST_GATE_INPUTS = 4_000_000;

/** A family checks its settings at once, and returns the function that builds the system, which may take a while. */
export type Family<Settings> = (settings: Settings, path: CampaignPath) => () => Generated | Searched;

/** A system that has no fault tree of a workable size. */
export interface Searched extends Pick<Generated, 'parts'> {
  createChip(): Chip;
}

export function weight(usual: number, what: string): z.ZodDefault<z.ZodNumber> {
  return z
    .number()
    .min(1e-9)
    .max(1e9)
    .default(usual)
    .meta({ description: `The relative area of ${what}. It sets its share of the faults and its rate of ageing.` });
}

export function checkSize(components: number, gateInputs: number, path: CampaignPath): void {
  if (components > MOST_COMPONENTS)
    throw new InputError(`this system has more than the limit of ${MOST_COMPONENTS} components; make it smaller`, path);
  if (gateInputs > MOST_GATE_INPUTS)
    throw new InputError(
      `its fault tree has more than the limit of ${MOST_GATE_INPUTS} gate inputs; make it smaller`,
      path,
    );
}

/** The number of IPs in each group, of which one is a spare. */
export function groupSize(ips: number, groups: number, path: CampaignPath): number {
  if (ips % groups !== 0 || ips < 2 * groups)
    throw new InputError(`${ips} IPs do not split into ${groups} equal groups of at least 2`, path);
  return ips / groups;
}
