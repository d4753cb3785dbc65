/** From a source's records to a model's batches: resolves times, applies the filter caches and splits into lines. */
import { warning } from '../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../shared/errors.js';
import { sentencesOf } from '../../../shared/notes.js';
import type { Note } from '../../../shared/model.js';
import { sum } from '../../../shared/numerics/arrays.js';
import { FilterCaches, type FilterLevel, type FilterOutput } from '../cache/filter.js';
import { LINE_BYTES } from '../cache/geometry.js';
import { AddressMap } from './address-map.js';
import { createBatch, MOST_CORES, Op, type AccessBatch } from './batch.js';
import { DEFAULT_CYCLES_PER_ACCESS } from './common-keys.js';
import { copyData, RecordOp, RECORDS_PER_BATCH, type Records, type Source } from './records.js';

export interface ReplayPlan {
  readonly path: CampaignPath;
  readonly lineBytes: number;
  readonly clockGHz: number;
  readonly warmup: number;
  readonly passes: number;
  readonly filter: readonly FilterLevel[];
  readonly withData: boolean;
}

/** The part of a replay that follows the warm-up. */
export interface ReplaySummary {
  /** Records of the trace or generator, before any filter. */
  readonly records: number;
  /** Accesses that reached the model. Reads include fetches. */
  readonly accesses: number;
  readonly reads: number;
  readonly writes: number;
  /** Over all cores; null unless the trace counts them. */
  readonly instructions: number | null;
  /** How long the records take. Always above 0. */
  readonly cycles: number;
  readonly seconds: number;
  /** What only reading could show. Add them to the result's assumptions. */
  readonly warnings: readonly Note[];
}

export async function replay(
  source: Source,
  plan: ReplayPlan,
  consume: (batch: AccessBatch) => void,
): Promise<ReplaySummary> {
  const player = new Player(source, plan, consume);
  const warnings = new Set<string>();
  for (let pass = 0; pass < plan.passes; pass++) {
    for await (const records of source.read(warnings)) player.play(records);
    player.endPass(warnings);
  }
  return player.finish(warnings);
}

class Player implements FilterOutput {
  private readonly batch: AccessBatch;
  private readonly addresses: AddressMap;
  private readonly filter: FilterCaches | undefined;
  /** Each core's latest time in this pass, in the source's unit. */
  private readonly progress = new Float64Array(MOST_CORES);
  private readonly inverseLineBytes: number;
  private seen = 0;
  private accesses = 0;
  private writes = 0;
  private instructions = 0;
  private disordered = 0;
  private commands = 0;
  /** Of the record being played. */
  private time = 0;
  private core = 0;
  private pc = 0;
  private passOffset = 0;
  private pass = { seen: 0, time: 0 };
  private counted = { seen: 0, time: 0 };

  constructor(
    private readonly source: Source,
    private readonly plan: ReplayPlan,
    private readonly consume: (batch: AccessBatch) => void,
  ) {
    this.batch = createBatch(RECORDS_PER_BATCH, plan.withData);
    this.batch.warmup = true;
    this.addresses = new AddressMap(source.name);
    this.filter = plan.filter.length > 0 ? new FilterCaches(plan.filter, this) : undefined;
    this.inverseLineBytes = 1 / plan.lineBytes;
  }

  play(records: Records): void {
    if (this.seen === this.pass.seen) this.pass.time = this.startOf(records, 0);
    const boundary = this.plan.warmup - this.seen;
    const endsWarmup = boundary >= 0 && boundary < records.count;
    if (endsWarmup) {
      this.playRange(records, 0, boundary);
      this.flush();
      this.batch.warmup = false;
      this.accesses = this.writes = 0;
      this.instructions = -sum(this.progress);
      this.counted = { seen: this.plan.warmup, time: this.startOf(records, boundary) };
    }
    this.playRange(records, endsWarmup ? boundary : 0, records.count);
    this.seen += records.count;
  }

  endPass(warnings: ReadonlySet<string>): void {
    if (this.seen === 0)
      throw new InputError(
        [`${this.source.name} holds no accesses; check the file.`, ...sentencesOf([...warnings].map(warning))].join(
          ' ',
        ),
      );
    this.passOffset += this.cyclesSince(this.pass);
    this.pass = { seen: this.seen, time: 0 };
    this.instructions += sum(this.progress);
    this.progress.fill(0);
  }

  finish(warnings: Set<string>): ReplaySummary {
    const { name, traits, privateSpaces } = this.source;
    const records = this.seen - this.plan.warmup;
    if (records <= 0) {
      throw new InputError(`the warm-up takes all ${this.seen} records of ${name}; lower it`, [
        ...this.plan.path,
        'warmup',
      ]);
    }
    this.flush();
    let cycles = this.cyclesSince(this.counted);
    const warn = (text: string): unknown => warnings.add(`in ${name}, ${text}.`);
    if (cycles === 0) {
      cycles = records * DEFAULT_CYCLES_PER_ACCESS;
      warn(
        `time never advances, so its length assumes ${DEFAULT_CYCLES_PER_ACCESS} cycles an access; set cyclesPerAccess`,
      );
    }
    if (this.disordered > 0) warn(`${this.disordered} records go back in time, and take the time of the one before`);
    if (this.commands > 0) warn(`${this.commands} copy-back and invalidate commands act on filter caches only`);
    if (this.addresses.renumbered && !privateSpaces) {
      warn('addresses from 2^52 up are renumbered; they stay distinct and keep their low 32 bits');
    }
    return {
      records,
      accesses: this.accesses,
      reads: this.accesses - this.writes,
      writes: this.writes,
      instructions: traits.time === 'instructions' && this.instructions > 0 ? this.instructions : null,
      cycles,
      seconds: cycles / (this.plan.clockGHz * 1e9),
      warnings: [...warnings].map(warning),
    };
  }

  miss(line: number, fetch: boolean): void {
    this.emit(fetch ? Op.Fetch : Op.Read, line * LINE_BYTES, LINE_BYTES);
  }

  writeBack(line: number): void {
    this.emit(Op.Write, line * LINE_BYTES, LINE_BYTES);
  }

  /** A record's instructions come before it, so its stretch of time starts where the last one's ended. */
  private startOf(records: Records, at: number): number {
    const { traits, cyclesPerUnit } = this.source;
    if (traits.time === 'instructions') return this.time;
    return Math.max(this.time, this.passOffset + records.time[at] * cyclesPerUnit);
  }

  /** With time stamps, n records span only n - 1 gaps, so the last is given the mean gap. */
  private cyclesSince({ seen, time }: { seen: number; time: number }): number {
    const { traits, cyclesPerUnit } = this.source;
    const records = this.seen - seen;
    const span = this.time - time;
    if (traits.time === 'instructions') return span;
    if (traits.time === 'records') return span + cyclesPerUnit;
    return records > 1 ? (span * records) / (records - 1) : 0;
  }

  private playRange(records: Records, first: number, end: number): void {
    const { addresses, filter, progress, passOffset } = this;
    const { cyclesPerUnit, privateSpaces } = this.source;
    const { withData } = this.plan;
    for (let at = first; at < end; at++) {
      const op = records.op[at];
      const core = records.core[at];
      const time = passOffset + records.time[at] * cyclesPerUnit;
      if (time >= this.time) this.time = time;
      else if (records.time[at] < progress[core] || passOffset === 0) this.disordered++;
      progress[core] = records.time[at];
      this.core = core;
      this.pc = records.pc[at];
      const address = addresses.addressOf(privateSpaces ? core : 0, records.high[at], records.low[at]);
      if (op > RecordOp.Fetch) this.command(op, address, records.size[at]);
      else if (filter) this.filterAccess(filter, op, address, records.size[at]);
      else {
        // Data come with whole aligned lines, which are never split.
        if (withData) copyData(records, at, this.batch, this.batch.count);
        this.emit(op, address, records.size[at]);
      }
    }
  }

  private filterAccess(filter: FilterCaches, op: number, address: number, size: number): void {
    const last = Math.floor((address + size - 1) / LINE_BYTES);
    for (let line = Math.floor(address / LINE_BYTES); line <= last; line++) {
      filter.access(this.core, line, op === Op.Write, op === Op.Fetch);
    }
  }

  private command(op: number, address: number, size: number): void {
    this.commands++;
    const first = size === 0 ? 0 : Math.floor(address / LINE_BYTES);
    const last = size === 0 ? Infinity : Math.floor((address + size - 1) / LINE_BYTES);
    if (op === RecordOp.CopyBack) this.filter?.copyBack(this.core, first, last);
    else this.filter?.invalidate(this.core, first, last);
  }

  private emit(op: number, address: number, size: number): void {
    const { batch } = this;
    const { lineBytes } = this.plan;
    let line = Math.floor(address * this.inverseLineBytes);
    let offset = (address - line * lineBytes) | 0;
    for (let left = size; left > 0; line++, offset = 0) {
      const part = Math.min(left, lineBytes - offset);
      const at = batch.count++;
      batch.op[at] = op;
      batch.line[at] = line;
      batch.offset[at] = offset;
      batch.size[at] = part;
      batch.time[at] = this.time;
      batch.core[at] = this.core;
      batch.pc[at] = this.pc;
      left -= part;
      if (op === Op.Write) this.writes++;
      if (batch.count === RECORDS_PER_BATCH) this.flush();
    }
  }

  private flush(): void {
    this.accesses += this.batch.count;
    if (this.batch.count > 0) this.consume(this.batch);
    this.batch.count = 0;
  }
}
