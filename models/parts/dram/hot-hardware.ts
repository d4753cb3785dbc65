import type { RareClass } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import type { Hardware, NodeClass } from './hardware.js';

/** What a sample of all nodes may miss. Every count is of faults, or of events of which a fault brings at most one. */
export function hotClasses({ classes }: Hardware, otherFaults = 0): RareClass[] {
  const classOf = (name: string, members: readonly NodeClass[]): RareClass[] => {
    const probability = sum(members.map((nodes) => nodes.probability));
    const faults = sum(members.map((nodes) => nodes.probability * nodes.meanFaults));
    return probability > 0 ? [{ name, probability, meanEvents: faults / probability + otherFaults }] : [];
  };
  return [
    ...classOf(
      'a hot node',
      classes.filter(({ hotNode }) => hotNode),
    ),
    ...classOf(
      'a hot DIMM',
      classes.filter(({ hotNode, hotDimms }) => !hotNode && hotDimms > 0),
    ),
  ];
}
