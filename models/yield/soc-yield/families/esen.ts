/** IPs on a shuffle-exchange network with an extra stage, so that any two ports are joined by two paths. */
import { z } from 'zod';
import { whole } from '../../../../shared/campaign/fields.js';
import { InputError } from '../../../../shared/errors.js';
import { range } from '../../../../shared/numerics/arrays.js';
import { pow, square } from '../../../../shared/numerics/power.js';
import { TreeBuilder, type Signal } from '../tree/fault-tree.js';
import { checkSize, groupSize, weight, type Family } from './family.js';

export const esenSettings = z.strictObject({
  kind: z.literal('esen').meta({ description: 'IPs on an extra-stage shuffle-exchange network.' }),
  groups: whole(2, 65_536).default(2).meta({ description: 'The number of groups of IPs. Each has one spare.' }),
  ports: whole(4, 256).default(4).meta({ description: "The network's ports: a power of two." }),
  ipsPerPort: whole(1, 4096).default(2).meta({ description: 'More than one share a pair of concentrators.' }),
  ipWeight: weight(1, 'an IP'),
  laterIpWeight: weight(1, 'an IP')
    .unwrap()
    .optional()
    .meta({ description: 'The relative area of an IP outside the first group; ipWeight if left out.' }),
  switchWeight: weight(0.5, 'a switch'),
  concentratorWeight: weight(0.05, 'a concentrator'),
});

type Settings = z.output<typeof esenSettings>;

export const esen: Family<Settings> = (settings, path) => {
  const { groups, ports, ipsPerPort } = settings;
  if ((ports & (ports - 1)) !== 0) throw new InputError(`must be a power of two, but is ${ports}`, [...path, 'ports']);
  const ips = ports * ipsPerPort;
  const size = groupSize(ips, groups, [...path, 'groups']);
  // Setting one IP aside per group then never frees a port, nor parts two groups that share one.
  const everyPortNeeded = ipsPerPort > 1 && (size % ipsPerPort === 0 || ipsPerPort % size === 0);
  const components = ips + ((Math.log2(ports) + 3) * ports) / 2 + (ipsPerPort > 1 ? 2 * ports : 0);
  checkSize(components, everyPortNeeded ? 0 : pow(size, groups) * square(ips), path);
  return () => {
    const network = new Network(settings, size);
    return network.tree.finish(everyPortNeeded ? network.anyLoss() : network.lossForEveryChoice());
  };
};

class Network {
  readonly tree = new TreeBuilder();
  private readonly ips: Signal[] = [];
  /** Per port: its input and output concentrator, or nothing. */
  private readonly concentrators: Signal[][];
  private readonly entries: Signal[];
  private readonly exits: Signal[];
  private readonly middle: Signal[][];
  private readonly cuts = new Map<number, Signal>();

  constructor(
    private readonly settings: Settings,
    private readonly size: number,
  ) {
    const { tree } = this;
    const { ports, ipsPerPort, ipWeight, laterIpWeight = ipWeight, switchWeight, concentratorWeight } = settings;
    this.concentrators = range(ports).map((port) => {
      for (let ip = port * ipsPerPort; ip < (port + 1) * ipsPerPort; ip++)
        this.ips.push(tree.component(`ip${ip}`, ip < size ? ipWeight : laterIpWeight));
      const sides = ipsPerPort > 1 ? ['in', 'out'] : [];
      return sides.map((side) => tree.component(`port${port}.${side}`, concentratorWeight));
    });
    const last = Math.log2(ports);
    const stage = (index: number, copies: readonly string[]): Signal[] =>
      range(ports / 2).map((at) =>
        tree.and(copies.map((copy) => tree.component(`switch${index}.${at}${copy}`, switchWeight))),
      );
    this.entries = stage(0, ['a', 'b']);
    this.exits = stage(last, ['a', 'b']);
    this.middle = range(last - 1).map((index) => stage(index + 1, ['']));
  }

  anyLoss(): Signal {
    const { ports, ipsPerPort } = this.settings;
    const groupOf = (port: number, ip: number): number => Math.floor((port * ipsPerPort + ip) / this.size);
    const routes = range(ports).flatMap((from) =>
      range(ports).flatMap((to) => (groupOf(from, 0) === groupOf(to, ipsPerPort - 1) ? [] : this.needs(from, to))),
    );
    return this.tree.or([...this.tree.twoLostPerGroup(this.ips, this.size), ...routes]);
  }

  /** The chip is down when every way of setting one IP aside in each group leaves a loss. */
  lossForEveryChoice(): Signal {
    const { size, tree } = this;
    const groupOf = (ip: number): number => Math.floor(ip / size);
    const portOf = (ip: number): number => Math.floor(ip / this.settings.ipsPerPort);
    const losses = range(pow(size, this.settings.groups)).map((choice) => {
      const kept = [...this.ips.keys()].filter(
        (ip) => Math.floor(choice / pow(size, groupOf(ip))) % size !== ip % size,
      );
      const needed = new Set(kept.map((ip) => this.ips[ip]));
      for (const from of kept) {
        for (const to of kept.filter((ip) => groupOf(ip) !== groupOf(from)))
          for (const signal of this.needs(portOf(from), portOf(to))) needed.add(signal);
      }
      return tree.or([...needed]);
    });
    return tree.and(losses);
  }

  /** Each of these cuts the route from one port to another. */
  private needs(from: number, to: number): Signal[] {
    const [entry, exit] = [from >> 1, to >> 1];
    const ends = [...this.concentrators[from].slice(0, 1), ...this.concentrators[to].slice(1)];
    return [...ends, this.entries[entry], this.exits[exit], this.middleCut(entry, exit)];
  }

  /** Each hop shifts one bit into the switch's number: first a free one, then those of the exit. */
  private middleCut(entry: number, exit: number): Signal {
    const { tree, middle } = this;
    const width = this.entries.length;
    const cut =
      this.cuts.get(entry * width + exit) ??
      tree.and(
        [0, 1].map((free) => {
          const route = (2 * entry + free) * width + exit;
          return tree.or(middle.map((stage, hop) => stage[(route >> (middle.length - hop)) % width]));
        }),
      );
    this.cuts.set(entry * width + exit, cut);
    return cut;
  }
}
