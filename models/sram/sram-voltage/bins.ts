import type { Batch } from './batch.js';

const REMEMBERED = 1024;

/**
 * A number for each 2^shift adjacent cells, which starts at 0 on every die. At a high voltage a die has hardly any
 * faults, and undoing them is cheaper than zeroing everything.
 */
export class Bins<Values extends Uint8Array | Uint16Array | Int32Array> {
  private readonly early = new Int32Array(REMEMBERED);
  private faults = 0;

  constructor(
    private readonly values: Values,
    private readonly shift: number,
  ) {}

  /** The numbers. Only those under the faults of a batch that is passed here may be changed. */
  open({ cells, count }: Batch): Values {
    if (this.faults + count <= REMEMBERED) {
      for (let fault = 0; fault < count; fault++) this.early[this.faults + fault] = cells[fault] >> this.shift;
    }
    this.faults += count;
    return this.values;
  }

  clear(): void {
    if (this.faults > REMEMBERED) this.values.fill(0);
    else for (let fault = 0; fault < this.faults; fault++) this.values[this.early[fault]] = 0;
    this.faults = 0;
  }
}
