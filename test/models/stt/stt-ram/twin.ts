/** STT-RAM one read and one cell at a time, with the physics written out again. Pulses and periods are the defaults. */
import { buildCode } from '../../../../dist/models/parts/codes/code.js';
import { isSilent } from '../../../../dist/models/parts/codes/decoder.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';

export class Twin {
  private readonly code;

  constructor(
    private readonly random,
    private readonly params,
    private readonly scheme,
  ) {
    this.code = buildCode(scheme.code, []);
  }

  factor(sigma = 0) {
    return Math.max(0.05, 1 + sigma * this.random.normal());
  }

  /** A word's cells, which it keeps for life. */
  word(dieFactor) {
    const { cell, readCurrent, writeCurrent, writePulseNanoseconds, variation = {}, retention } = this.params;
    return Array.from({ length: this.code.length }, () => {
      const stability = cell.thermalStability * dieFactor * this.factor(variation.stabilitySigma);
      const critical = this.factor(variation.currentSigma);
      const drive = writeCurrent / critical;
      const exponent =
        ((Math.PI ** 2 * stability) / 4) *
        ((drive - 1) / (drive * Math.exp(2 * (drive - 1) * writePulseNanoseconds) - 1));
      return {
        disturb: 1 - Math.exp(-10 * Math.exp(-stability * Math.max(0, 1 - readCurrent / critical))),
        idle: retention ? 1e9 * Math.exp(-stability) : 0,
        write: drive > 1 ? 1 - Math.exp(-exponent) : 1,
      };
    });
  }

  interval(cells, { words, readsPerWrite, readsPerSecond }) {
    const { senseError, onesFraction = 1 } = this.params;
    const { restore = { kind: 'none' }, hiddenReads = 0, writeRetries = 0, checksPerRead = 1 } = this.scheme;
    const happens = (chance) => this.random.uniform() < chance;
    const tally = { failedAt: Infinity, sdc: 0, reads: 0, restores: 0, corrected: 0, restorePulses: 0, writePulses: 0 };
    const vulnerable = cells.map(() => happens(onesFraction));
    let wrong = cells.map(() => happens(0.5));
    const write = () => {
      let pulses = 0;
      do wrong = wrong.map((isWrong, at) => isWrong && happens(cells[at].write));
      while (++pulses <= writeRetries && wrong.includes(true));
      return pulses;
    };
    const disturb = () => cells.forEach((cell, at) => (wrong[at] ||= vulnerable[at] && happens(cell.disturb)));
    let now = 0;
    const check = (time, hidden, restores) => {
      for (let read = 0; read < hidden; read++) disturb();
      cells.forEach((cell, at) => (wrong[at] ||= cell.idle > 0 && happens(1 - Math.exp(-cell.idle * (time - now)))));
      now = time;
      const seen = cells.flatMap((_, at) => (wrong[at] !== happens(senseError) ? [at] : []));
      if (seen.length > this.code.corrects) {
        const errors = new SparseWord(cells.length);
        for (const position of seen) errors.push(position);
        Object.assign(tally, { failedAt: time, sdc: Number(isSilent(this.code.decoder().decode(errors))) });
        return false;
      }
      tally.corrected += seen.length;
      disturb();
      if (restores(seen.length)) {
        tally.restores++;
        tally.restorePulses += write();
      }
      return true;
    };
    let [before, due] = [0, Infinity];
    const asksPolicy = (errors, read) => {
      if (errors !== before) due = read + restore.policy.readsUntilRestore(errors, read);
      const restores = read === due || read % restore.policy.everyReads === 0;
      [before, due] = restores ? [0, Infinity] : [errors, due];
      return restores;
    };
    restore.policy?.reset();
    tally.writePulses = write();
    const gap = words / readsPerSecond / checksPerRead;
    const period = restore.kind === 'scrub' ? parseFloat(restore.period) : Infinity;
    const reads = readsPerWrite * checksPerRead;
    for (let read = 1, scrub = 1; read <= reads; read++) {
      // When the two fall together, the rarer comes second.
      for (; period < gap ? scrub * period <= read * gap : scrub * period < read * gap; scrub++) {
        if (!check(scrub * period, 0, (errors) => errors > 0)) return tally;
      }
      const restores = (errors) =>
        restore.policy
          ? asksPolicy(errors, read)
          : restore.kind === 'after-read' || errors >= restore.threshold || read % restore.reads === 0;
      if (!check(read * gap, hiddenReads, restores)) return tally;
      tally.reads += 1 / checksPerRead;
    }
    return tally;
  }

  /** The time of a die's first failed read. */
  life(workload) {
    const dieFactor = this.factor(this.params.variation?.dieSigma);
    const words = workload.flatMap((wordClass) =>
      Array.from({ length: wordClass.words }, () => {
        // Its first read comes at any time within one period.
        const start = (-this.random.uniform() * wordClass.words) / wordClass.readsPerSecond;
        return { wordClass, cells: this.word(dieFactor), start };
      }),
    );
    let first = Infinity;
    for (;;) {
      const next = words.reduce((a, b) => (b.start < a.start ? b : a));
      if (next.start >= first) return first;
      const { words: count, readsPerWrite, readsPerSecond } = next.wordClass;
      first = Math.min(first, next.start + this.interval(next.cells, next.wordClass).failedAt);
      next.start += (count * readsPerWrite) / readsPerSecond;
    }
  }
}
