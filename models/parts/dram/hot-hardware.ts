import type { RareClass } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import type { Hardware } from './hardware.js';

/** What a sample of all nodes may miss. Every count is of faults, or of events of which a fault brings at most one. */
export function hotClasses({ classes }: Hardware, otherFaults = 0): RareClass[] {
  return [true, false].flatMap((isNode) => {
    const members = classes.filter(({ hotNode, hotDimms }) => hotNode === isNode && hotDimms > 0);
    const probability = sum(members.map((nodes) => nodes.probability));
    const meanEvents = sum(members.map((nodes) => nodes.probability * nodes.meanFaults)) / probability + otherFaults;
    return probability > 0 ? [{ name: isNode ? 'a hot node' : 'a hot DIMM', probability, meanEvents }] : [];
  });
}
