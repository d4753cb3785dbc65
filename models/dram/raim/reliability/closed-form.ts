import { exact } from '../../../../shared/declare.js';
import type { ClosedForm } from '../../../../shared/model.js';
import { sum } from '../../../../shared/numerics/arrays.js';
import type { Hardware } from '../../../parts/dram/hardware.js';
import { isPermanent, Mode, modeOf } from '../../../parts/dram/rates.js';
import type { Params } from '../schema.js';
import type { NodeLife } from './node-life.js';
import { meanChannelFaults } from './strata.js';

/** Exact when every fault takes a whole chip or channel for good, at even rates; otherwise there is none. */
export function closedFormsOf(node: NodeLife, hardware: Hardware, params: Params): Record<string, ClosedForm> {
  const { rates, hours } = hardware;
  const isWhole = (mode: number): boolean =>
    mode === Mode.multiRank || (mode === Mode.multiBank && params.ranks === 1 && params.extents === 'full');
  const stays = (kind: number): boolean => isPermanent(kind) || node.judge.scrubHours === Infinity;
  if (params.variation) return {};
  if (rates.some((rate, kind) => rate > 0 && !(isWhole(modeOf(kind)) && stays(kind)))) return {};
  // A multiRank fault in any rank takes that position in all of them.
  const chip = -Math.expm1(-sum(rates) * hours * params.ranks);
  const channel = -Math.expm1(-meanChannelFaults(params, hours) / (params.dataChannels + 1));
  const hasParity = node.zones.every((zone) => zone.hasParity);
  const value = node.judge.lossChance(chip, channel, hasParity);
  const loss: ClosedForm = exact(value, 'binomial counts of dead chips and channels');
  const canBeSilent = node.canRaise('sdc', { channels: Infinity, devices: Infinity });
  return hasParity && canBeSilent ? { lossProbability: loss } : { lossProbability: loss, ueProbability: loss };
}
