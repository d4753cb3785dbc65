/** A k-ary n-tree whose two halves are the groups. Traffic between them goes up to a top switch and down again. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { pow, square } from '../../../../shared/numerics/power.js';
import { TreeBuilder, type Generated, type Signal } from '../tree/fault-tree.js';
import { checkSize, weight, type Family } from './family.js';

export const fatTreeSettings = z.strictObject({
  kind: z.literal('fat-tree').meta({ description: 'A fat tree with two groups of IPs, each with one spare.' }),
  arity: whole(2, 256).default(4).meta({ description: 'Links from a switch to the level below: an even number.' }),
  levels: whole(1, 12).default(3).meta({ description: 'Levels of switches.' }),
  ipWeight: weight(1, 'an IP'),
  switchWeight: weight(0.15, 'a switch'),
});

type Settings = z.output<typeof fatTreeSettings>;

export const fatTree: Family<Settings> = (settings, path) => {
  const { arity, levels } = settings;
  if (arity % 2 !== 0) throw new InputError(`must be even, but is ${arity}`, [...path, 'arity']);
  if (pow(arity, levels) < 4) throw new InputError('two IPs are too few for two groups with spares; add a level', path);
  const width = pow(arity, levels - 1);
  checkSize((arity + levels) * width, (3 * square(width)) / arity, path);
  return () => build(settings);
};

function build({ arity, levels, ipWeight, switchWeight }: Settings): Generated {
  const tree = new TreeBuilder();
  const width = pow(arity, levels - 1);
  const switches = range(levels).map(() => new Int32Array(width));
  const ips: Signal[] = [];
  // A plane of level l holds the switches whose l lowest digits agree.
  const addPlane = (level: number, plane: number): void => {
    for (let at = plane; at < width; at += pow(arity, level)) {
      switches[level][at] = tree.component(`switch${level}.${at}`, switchWeight);
      if (level === 0) for (let port = 0; port < arity; port++) ips.push(tree.component(`ip${ips.length}`, ipWeight));
    }
    if (level + 1 < levels) for (const digit of range(arity)) addPlane(level + 1, plane + digit * pow(arity, level));
  };
  addPlane(0, 0);

  const cuts = new Map<string, Signal>();
  /** Two switches of one plane, given by their higher digits, cannot meet through any plane above. */
  const cutAbove = (level: number, plane: number, left: number, right: number): Signal[] => {
    if (level + 1 === levels) return [];
    const [upperLeft, upperRight] = [Math.floor(left / arity), Math.floor(right / arity)];
    const key = `${level} ${plane} ${upperLeft} ${upperRight}`;
    const cut =
      cuts.get(key) ??
      tree.and(
        range(arity).map((digit) => {
          const upper = plane + digit * pow(arity, level);
          const ends = [upperLeft, upperRight].map((high) => switches[level + 1][upper + high * pow(arity, level + 1)]);
          return tree.or([...ends, ...cutAbove(level + 1, upper, upperLeft, upperRight)]);
        }),
      );
    cuts.set(key, cut);
    return [cut];
  };
  // A leaf switch has at least two IPs, so none can be done without. Leaves under the same parents share their cuts.
  const routes = new Set<Signal>();
  const stride = Math.min(arity, width / 2);
  for (let left = 0; left < width / 2; left += stride) {
    for (let right = width / 2; right < width; right += stride)
      for (const cut of cutAbove(0, 0, left, right)) routes.add(cut);
  }
  return tree.finish(tree.or([...tree.twoLostPerGroup(ips, ips.length / 2), ...switches[0], ...routes]));
}
