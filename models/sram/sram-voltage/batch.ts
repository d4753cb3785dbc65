/** Faults in the order in which they appear as the voltage falls. */
export class Batch {
  count = 0;
  /** Each is -ln(1 - p), for the cell failure probability p at which the fault appears. */
  hazards = new Float64Array(64);
  cells = new Int32Array(64);

  /** Makes room for this many faults, keeping those that are there. */
  reserve(count: number): void {
    const { hazards, cells } = this;
    if (count <= cells.length) return;
    this.hazards = new Float64Array(2 * count);
    this.cells = new Int32Array(2 * count);
    this.hazards.set(hazards);
    this.cells.set(cells);
  }

  hazardAt(fault: number): number {
    return fault < this.count ? this.hazards[fault] : Infinity;
  }

  /** Becomes both batches in order. A check cell is listed as the first data cell of its codeword. */
  mergeChecks(data: Batch, checks: Batch, checkBits: number, dataBits: number): void {
    this.reserve(data.count + checks.count);
    const { hazards, cells } = this;
    const { hazards: dataHazards, cells: dataCells, count } = data;
    let next = 0;
    for (let check = 0; check <= checks.count; check++) {
      const until = checks.hazardAt(check);
      for (; next < count && dataHazards[next] <= until; next++) {
        hazards[next + check] = dataHazards[next];
        cells[next + check] = dataCells[next];
      }
      if (check === checks.count) break;
      hazards[next + check] = until;
      cells[next + check] = ((checks.cells[check] / checkBits) | 0) * dataBits;
    }
    this.count = count + checks.count;
  }
}
