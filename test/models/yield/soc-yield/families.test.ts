import { expect, test } from 'vitest';
import { designOf } from '../../../../dist/models/yield/soc-yield/design.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/yield/soc-yield/schema.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { run } from '../../../support/in-process.js';

/** Tries every way of setting one IP aside in each group. */
function groupRule(ips, groups, alive, reaches) {
  const size = ips / groups;
  const groupOf = (ip) => Math.floor(ip / size);
  const choose = (group, kept) =>
    group === groups ||
    range(size).some((aside) => {
      const added = range(size).flatMap((at) => (at === aside ? [] : [group * size + at]));
      const fits = (ip) =>
        alive(`ip${ip}`) && kept.every((to) => groupOf(to) === groupOf(ip) || (reaches(ip, to) && reaches(to, ip)));
      return added.every(fits) && choose(group + 1, [...kept, ...added]);
    });
  return choose(0, []);
}

/** Each says whether the chip works, by searching the network itself. */
const SEARCHES = {
  ms: ({ clusters }, alive) =>
    ['master-a', 'master-b'].some((master) =>
      range(clusters).every((cluster) =>
        [`slave${cluster}a`, `slave${cluster}b`].some((slave) =>
          ['.bus0', '.bus1'].some((bus) => [master, slave, master + bus, slave + bus].every(alive)),
        ),
      ),
    ),
  esen({ groups, ports, ipsPerPort }, alive) {
    const last = Math.log2(ports);
    const works = (stage, at) =>
      (stage % last === 0 ? ['a', 'b'] : ['']).some((copy) => alive(`switch${stage}.${at}${copy}`));
    const leads = (stage, at, exit) =>
      works(stage, at) &&
      (stage === last ? at === exit : [0, 1].some((bit) => leads(stage + 1, (2 * at + bit) % (ports / 2), exit)));
    return groupRule(ports * ipsPerPort, groups, alive, (from, to) => {
      const [entry, exit] = [from, to].map((ip) => Math.floor(ip / ipsPerPort));
      return alive(`port${entry}.in`) && alive(`port${exit}.out`) && leads(0, entry >> 1, exit >> 1);
    });
  },
  mesh({ groups, side }, alive) {
    const live = range(side * side).filter((tile) => alive(`switch${tile}`));
    const apart = (a, b) => Math.abs((a % side) - (b % side)) + Math.abs(Math.floor(a / side) - Math.floor(b / side));
    const island = new Map();
    const spread = (tile, label) => {
      if (island.has(tile)) return;
      island.set(tile, label);
      for (const next of live) if (apart(tile, next) === 1) spread(next, label);
    };
    for (const tile of live) spread(tile, tile);
    return groupRule(side * side, groups, alive, (from, to) => island.has(from) && island.get(from) === island.get(to));
  },
  'fat-tree'({ arity, levels }, alive) {
    const tops = (level, at) => {
      if (!alive(`switch${level}.${at}`)) return [];
      const place = arity ** level;
      const cleared = at - (Math.floor(at / place) % arity) * place;
      return level === levels - 1 ? [at] : range(arity).flatMap((digit) => tops(level + 1, cleared + digit * place));
    };
    const reached = range(arity ** levels).map((ip) => tops(0, Math.floor(ip / arity)));
    return groupRule(arity ** levels, 2, alive, (from, to) => reached[from].some((top) => reached[to].includes(top)));
  },
};

test.each([
  { kind: 'ms', clusters: 3 },
  { kind: 'esen', groups: 2, ports: 8, ipsPerPort: 1 },
  { kind: 'esen', groups: 4, ports: 8, ipsPerPort: 1 },
  { kind: 'esen', groups: 4, ports: 8, ipsPerPort: 2 },
  { kind: 'esen', groups: 8, ports: 4, ipsPerPort: 4 },
  { kind: 'esen', groups: 3, ports: 4, ipsPerPort: 3 },
  { kind: 'mesh', groups: 2, side: 4 },
  { kind: 'mesh', groups: 4, side: 4 },
  { kind: 'mesh', groups: 8, side: 4 },
  { kind: 'mesh', groups: 3, side: 3 },
  { kind: 'fat-tree', arity: 4, levels: 1 },
  { kind: 'fat-tree', arity: 4, levels: 2 },
  { kind: 'fat-tree', arity: 2, levels: 4 },
])('%j agrees with a search of its network after every fault', async (settings) => {
  const schemes = [{ name: 'a', ...schemeSchema.parse(settings) }];
  const design = await designOf({ params: paramsSchema.parse({}), schemes, metrics: ['yield'] }, 0);
  const { components, createChip } = design.structure();
  const chip = createChip();
  const random = seededRandom(7);
  const network = [...components.keys()].filter((at) => !components[at].name.startsWith('ip'));
  for (let trial = 0; trial < 120; trial++) {
    const dead = new Set();
    chip.reset();
    for (let works = true; works;) {
      // Most faults go to the network, where the wiring matters.
      const hit = random.uniform() < 0.7 ? network[random.below(network.length)] : random.below(components.length);
      chip.fail(hit);
      dead.add(components[hit].name);
      works = SEARCHES[settings.kind](settings, (name) => !dead.has(name));
      expect(chip.isDown(), [...dead].join()).toBe(!works);
    }
  }
});

const campaign = (scheme) => ({ model: 'soc-yield', schemes: [{ name: 'a', ...scheme }], stop: { trials: 1000 } });

test('a mesh with bands of one row is sampled, and the result says why', async () => {
  const result = await run(campaign({ kind: 'mesh', groups: 4, side: 4 }));
  expect(result.points[0].trials).toBe(1000);
  expect(result.assumptions.join()).toContain('needs a search of its mesh');
});

test.each([
  [{ kind: 'esen', ports: 12 }, /ports: must be a power of two/],
  [{ kind: 'esen', ports: 256, ipsPerPort: 1 }, /limit of 4000000 gate inputs/],
  [{ kind: 'esen', ports: 256, ipsPerPort: 4096 }, /limit of 131072 components/],
  [{ kind: 'mesh', groups: 5 }, /groups: 16 IPs do not split into 5/],
  [{ kind: 'fat-tree', arity: 3 }, /arity: must be even/],
  [{ kind: 'fat-tree', arity: 2, levels: 1 }, /too few/],
])('%j is refused', async (scheme, message) => {
  await expect(run(campaign(scheme))).rejects.toThrow(message);
});
