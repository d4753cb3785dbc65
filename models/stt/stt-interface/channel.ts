import { range } from '../../../shared/numerics/arrays.js';
import { LINE_BYTES } from '../../parts/cache/geometry.js';
import { BANKS_PER_RANK, BURST_CYCLES, RANKS, T_CCD, type Device } from './devices.js';

/** How long a bank must be left alone before it drains its buffer. */
export const IDLE_CYCLES = 20;
const REOPEN_CYCLES = 3;

export interface InterfaceDesign {
  readonly device: Device;
  readonly comboAddress?: boolean;
  readonly dynamicLatency?: boolean;
  readonly earlyPrecharge?: boolean;
  readonly bufferEntries?: number;
}

interface Bank {
  /** -1 until one is opened. */
  row: number;
  prechargeAt: number;
  lastRequest: number;
  /** The lines of the buffered writes, oldest first. */
  buffer: number[];
}

class Counts {
  reads = 0;
  writes = 0;
  activations = 0;
  repeatedPrecharges = 0;
  bufferAccesses = 0;
  /** Latencies, summed. */
  readCycles = 0;
  writeCycles = 0;
  /** Summed over buffered writes. */
  bufferedCycles = 0;
}

/** Open-page banks that take requests in order. Nothing queues: a latency is that of an unloaded memory. */
export class Channel {
  counts = new Counts();
  private countedSince = 0;
  private readonly banks: Bank[];
  /** Per rank: the idle time since its last activation, which hides as much of tRCD. */
  private readonly bubble = new Float64Array(RANKS);
  private readonly lastRequest = new Float64Array(RANKS);
  private readonly writeToPrecharge: number;

  constructor(private readonly design: InterfaceDesign) {
    const { tWL, tWR } = design.device.timing;
    this.writeToPrecharge = tWL + BURST_CYCLES + tWR;
    this.banks = range(RANKS * BANKS_PER_RANK).map(() => ({ row: -1, prechargeAt: 0, lastRequest: 0, buffer: [] }));
  }

  /** Forgets what a warm-up has counted. */
  startCounting(time: number): void {
    this.counts = new Counts();
    this.countedSince = time;
  }

  access(time: number, line: number, write: boolean): void {
    const page = Math.floor((line * LINE_BYTES) / this.design.device.pageBytes);
    const place = page % this.banks.length;
    const bank = this.banks[place];
    const rank = Math.floor(place / BANKS_PER_RANK);
    const row = Math.floor(page / this.banks.length);
    this.drain(bank, time);
    const wait = row === bank.row ? this.hit(rank, time) : this.activate(bank, rank, row, time);
    this.lastRequest[rank] = time;
    const { tRL, tWL } = this.design.device.timing;
    if (write) {
      this.counts.writeCycles += wait + tWL;
      this.write(bank, line, time);
    } else {
      this.counts.reads++;
      this.counts.readCycles += wait + tRL;
    }
  }

  finish(time: number): void {
    for (const bank of this.banks) this.drain(bank, time);
  }

  private hit(rank: number, time: number): number {
    const { device, comboAddress, dynamicLatency } = this.design;
    if (dynamicLatency) this.bubble[rank] += Math.max(0, time - this.lastRequest[rank] - T_CCD);
    return comboAddress ? Math.max(0, device.timing.tRCD - this.bubble[rank]) : 0;
  }

  private activate(bank: Bank, rank: number, row: number, time: number): number {
    const { device, comboAddress, earlyPrecharge } = this.design;
    const { tRCD, tRP } = device.timing;
    const precharge = earlyPrecharge ? Math.max(1, bank.prechargeAt + tRP - time) : tRP;
    const opening = (bank.row < 0 ? 0 : precharge) + (comboAddress ? 1 : 0);
    this.counts.activations++;
    this.bubble[rank] = 0;
    bank.row = row;
    bank.prechargeAt = time + tRCD;
    return opening + tRCD;
  }

  private write(bank: Bank, line: number, time: number): void {
    const { earlyPrecharge, bufferEntries = 0 } = this.design;
    this.counts.writes++;
    if (bank.buffer.length < bufferEntries) {
      bank.buffer.push(line);
      this.counts.bufferAccesses++;
    } else if (earlyPrecharge) {
      // Older copies would overwrite this one when they drain.
      if (bank.buffer.includes(line)) bank.buffer = bank.buffer.filter((other) => other !== line);
      const reopens = time >= bank.prechargeAt;
      if (reopens) this.counts.repeatedPrecharges++;
      bank.prechargeAt = time + (reopens ? REOPEN_CYCLES : 0) + this.writeToPrecharge;
    }
  }

  /** Accounts for the bank's idle time, in which its buffer gives up one entry after another. */
  private drain(bank: Bank, time: number): void {
    const { buffer, lastRequest } = bank;
    const since = Math.max(lastRequest, this.countedSince);
    let done = lastRequest + IDLE_CYCLES + this.writeToPrecharge;
    for (; buffer.length > 0 && done <= time; done += this.writeToPrecharge) {
      buffer.shift();
      if (done <= since) continue;
      this.counts.bufferAccesses++;
      this.counts.bufferedCycles += done - since;
    }
    this.counts.bufferedCycles += buffer.length * (time - since);
    bank.lastRequest = time;
  }
}
