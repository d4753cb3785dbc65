import { range } from '../../../../shared/numerics/arrays.js';
import { once } from '../../../../shared/once.js';
import type { Random } from '../../../../shared/random/random.js';
import { AccessDecoder } from '../../../parts/access/access-decoder.js';
import { Flips, NIBBLE } from '../../../parts/access/flips.js';
import { fitLayers, type Layer } from '../../../parts/access/layer.js';
import { Line } from '../../../parts/access/line.js';
import { extraBeatsOf, type PlacedLayer } from '../../../parts/access/stack.js';
import { countSymbols, type SymbolCount } from '../../../parts/access/symbol-count.js';
import type { Code } from '../../../parts/codes/code.js';
import type { Outcome } from '../../../parts/codes/decoder.js';
import type { FaultMode } from '../../../parts/dram/fault-classes.js';
import type { Geometry } from '../../../parts/dram/geometry.js';
import type { Fault } from '../../../parts/dram/region.js';

/** What says which cells of an access a fault covers. */
export type FaultInAccess = Pick<Fault, 'dimm' | 'device' | 'mode' | 'firstPin' | 'pins' | 'firstColumn'>;

/** One access of a rank, or of ranks in lockstep, with a scheme's layers on it. */
export class RankAccess {
  readonly line: Line;
  readonly layers: readonly Layer<Code>[];
  readonly decoder = once(() => new AccessDecoder(this.line, this.layers));
  private readonly devices: number;
  private readonly extraBeats: number;
  private readonly flips = new Flips(0);
  private readonly loneCounts = new Map<number, SymbolCount>();

  /** DIMMs in `lockstep` each give a share of the burst. With `miscorrects`, counts allow for on-die miscorrection. */
  constructor(
    stack: readonly PlacedLayer[],
    { devices, width, burst }: Geometry,
    readonly lockstep: number,
    private readonly modes: readonly FaultMode[],
    private readonly miscorrects: boolean,
  ) {
    const beats = burst / lockstep;
    this.devices = devices;
    this.extraBeats = extraBeatsOf(stack, beats);
    this.line = new Line({ chips: lockstep * devices, width, beats, hiddenBits: this.extraBeats * width });
    this.layers = fitLayers(stack, this.line);
  }

  chipOf({ dimm, device }: FaultInAccess): number {
    return (dimm % this.lockstep) * this.devices + device;
  }

  /** Flips each covered cell half the time, and at least one of each fault, and decodes the access. */
  read(faults: readonly FaultInAccess[], random: Random): Outcome {
    this.flips.count = 0;
    for (let index = 0; index < faults.length; index++) this.drawFlips(faults[index], random);
    return this.decoder().decode(this.flips);
  }

  /** With every covered cell wrong. */
  count(arriving: FaultInAccess, older: readonly FaultInAccess[]): SymbolCount {
    const cellsOf = (faults: readonly FaultInAccess[]): number[] => faults.flatMap((fault) => this.cellsOf(fault));
    if (older.length > 0) return countSymbols(this.layers, cellsOf([arriving]), cellsOf(older), this.miscorrects);
    const { line } = this;
    const firstCell = line.cellAt(this.chipOf(arriving), arriving.firstPin, this.firstBeatOf(arriving));
    const key = (firstCell * (line.width + 1) + arriving.pins) * 512 + this.beatsOf(arriving);
    const count = this.loneCounts.get(key) ?? countSymbols(this.layers, cellsOf([arriving]), [], this.miscorrects);
    this.loneCounts.set(key, count);
    return count;
  }

  /** The count of a lone fault of this mode at each of its places that can differ. */
  countsOf(mode: number): SymbolCount[] {
    const { line, layers, devices } = this;
    const { pins, beats } = this.modes[mode];
    const areChipsAlike = layers.every(
      ({ map, settings, scope }, index) =>
        map.symbol !== 'listed' && !settings.interleave && (scope === 'device' || index === layers.length - 1),
    );
    const starts = (total: number, size: number): number[] => range(Math.ceil(total / size)).map((at) => at * size);
    return range(areChipsAlike ? 1 : line.chips).flatMap((chip) =>
      starts(line.width, pins).flatMap((firstPin) =>
        starts(line.beats, beats).map((firstColumn) => {
          const [dimm, device] = [Math.floor(chip / devices), chip % devices];
          return this.count(
            { dimm, device, mode, firstPin, pins: Math.min(pins, line.width - firstPin), firstColumn },
            [],
          );
        }),
      ),
    );
  }

  private firstBeatOf({ firstColumn }: FaultInAccess): number {
    return firstColumn % this.line.beats;
  }

  /** A fault that takes the whole burst also takes the beats that a scheme adds to it. */
  private beatsOf({ mode }: FaultInAccess): number {
    const { beats } = this.modes[mode];
    return beats < this.line.beats ? beats : this.line.beats + this.extraBeats;
  }

  private cellsOf(fault: FaultInAccess): number[] {
    const { line } = this;
    const [chip, firstBit] = [this.chipOf(fault), this.firstBeatOf(fault) * line.width + fault.firstPin];
    return range(this.beatsOf(fault)).flatMap((beat) =>
      range(fault.pins).map((pin) => line.cellOfChip(chip, firstBit + beat * line.width + pin)),
    );
  }

  private drawFlips(fault: FaultInAccess, random: Random): void {
    const { flips, line } = this;
    const { firstPin, pins } = fault;
    const chip = this.chipOf(fault);
    const firstBeat = this.firstBeatOf(fault);
    const endBeat = firstBeat + this.beatsOf(fault);
    flips.reserve((endBeat - firstBeat) * (2 + (pins >> 2)));
    const { list, count: before } = flips;
    let count = before;
    for (let bits = 0, nibblesLeft = 0; count === before;) {
      for (let beat = firstBeat; beat < endBeat; beat++) {
        const first =
          beat < line.beats ? line.cellAt(chip, firstPin, beat) : line.cellOfChip(chip, beat * line.width + firstPin);
        for (let cell = first, end = first + pins; cell < end; cell = (cell | 3) + 1, nibblesLeft--, bits >>= NIBBLE) {
          if (nibblesLeft === 0) {
            bits = random.int32();
            nibblesLeft = 8;
          }
          const mask = bits & (((1 << Math.min(NIBBLE, end - cell)) - 1) << (cell & 3)) & 15;
          if (mask !== 0) list[count++] = ((cell >> 2) << 4) | mask;
        }
      }
    }
    flips.count = count;
  }
}
