/** Leveling policies that a plugin adds. No fast engine can know them, so they are run write by write. */
import { InputError, RunError } from '../../../../shared/errors.js';
import type { Random } from '../../../../shared/random/random.js';
import { createAdded, nonsense, schemesFor, type SchemePlugin } from '../../../parts/added-schemes.js';
import type { Params } from '../params.js';
import { levelerOf, type FrameMoves, type Leveler, type Memory, type Remapper } from '../write-by-write.js';
import type { Leveling } from './leveling.js';

export interface WearHost {
  readonly lines: number;
  readonly lineBytes: number;
}

export interface WearPolicy {
  /** Frames beyond one for each line, numbered from `lines`; default: 0. */
  readonly spareFrames?: number;
  /** Of its registers and tables. */
  readonly stateBits: number;
  /** Starts a new device. `random` is the policy's own. */
  start(frames: FrameMoves, random: Random): Remapper;
}

export type WearPlugin = SchemePlugin<WearHost, WearPolicy>;

export const wearPolicy = schemesFor<WearHost, WearPolicy>('wear-leveling');

const EMPTY = -1;

export function addedLeveling(plugin: WearPlugin, settings: Record<string, unknown>, params: Params): Leveling {
  const { lines, lineBytes } = params;
  const policy = createAdded(plugin, settings, { lines, lineBytes }, ['start']);
  const { spareFrames = 0, stateBits } = policy;
  if (!(Number.isInteger(spareFrames) && spareFrames >= 0 && spareFrames <= lines)) {
    throw nonsense(plugin.kind, 'create', `spareFrames: ${spareFrames}`, `a whole number up to ${lines} there`);
  }
  if (!(Number.isFinite(stateBits) && stateBits >= 0)) {
    throw nonsense(plugin.kind, 'create', `stateBits: ${stateBits}`, 'a number from 0 there');
  }
  return {
    spareFrames,
    stateBits,
    leveler(trial, memory) {
      const device = new CheckedDevice(plugin.kind, lines, memory, (frames) =>
        policy.start(frames, trial.random('plugin')),
      );
      if (trial.traffic.roaming && !device.own.rounds) {
        const message = `retarget picks new targets after each remapping round, but "${plugin.kind}" has no rounds function`;
        throw new InputError(message, ['params', 'workload', 'retarget']);
      }
      return device.leveler();
    },
  };
}

/** Knows which line each frame holds, so a policy cannot lose data or move it without paying for the write. */
class CheckedDevice implements FrameMoves {
  readonly own: Remapper;
  private readonly lineIn: Int32Array;

  constructor(
    private readonly kind: string,
    private readonly lines: number,
    private readonly memory: Memory,
    start: (frames: FrameMoves) => Remapper,
  ) {
    this.lineIn = new Int32Array(memory.wear.length).fill(EMPTY);
    this.own = start({
      copy: (source, destination) => this.copy(source, destination),
      swap: (a, b) => this.swap(a, b),
    });
    if (typeof this.own?.frameOf !== 'function' || typeof this.own.afterWrite !== 'function') {
      throw nonsense(kind, 'start', this.own, 'an object with the functions frameOf and afterWrite');
    }
    for (let line = 0; line < lines; line++) {
      const frame = this.own.frameOf(line);
      if (this.lineIn[frame] !== EMPTY) throw nonsense(kind, 'frameOf', frame, `a frame of its own for line ${line}`);
      this.lineIn[frame] = line;
    }
  }

  leveler(): Leveler {
    const { own, memory } = this;
    const checked = {
      frameOf: (line: number) => this.frameOf(line),
      afterWrite: (line: number) => own.afterWrite(line),
      rounds: () => own.rounds?.() ?? 0,
    };
    return {
      ...levelerOf(checked, memory),
      // Lines that were never written must have been kept too.
      observed: () => {
        for (let line = 0; line < this.lines; line++) this.frameOf(line);
        return {};
      },
    };
  }

  copy(source: number, destination: number): void {
    const line = this.lineAt(source);
    this.lineAt(destination);
    this.lineIn[source] = EMPTY;
    this.lineIn[destination] = line;
    this.memory.copy(source, destination);
  }

  swap(first: number, second: number): void {
    const line = this.lineAt(first);
    this.lineIn[first] = this.lineAt(second);
    this.lineIn[second] = line;
    this.memory.swap(first, second);
  }

  private frameOf(line: number): number {
    const frame = this.own.frameOf(line);
    if (this.lineIn[frame] === line) return frame;
    const holder = this.lineIn.indexOf(line);
    if (holder < 0) throw new RunError(`the plugin's "${this.kind}" copied over line ${line}, and lost its data`);
    throw nonsense(this.kind, 'frameOf', frame, `${holder}, where its copies and swaps have left line ${line}`);
  }

  private lineAt(frame: number): number {
    const line = this.lineIn[frame] as number | undefined;
    if (line !== undefined) return line;
    throw new RunError(
      `the plugin's "${this.kind}" moved frame ${frame}, but frames run from 0 to ${this.lineIn.length - 1}`,
    );
  }
}
