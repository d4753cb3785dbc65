/** Hard-error schemes that a plugin adds. */
import type { Random } from '../../../shared/random/random.js';
import { createAdded, nonsense, schemesFor, type SchemePlugin } from '../../parts/added-schemes.js';

export interface PcmHost {
  /** In a page. */
  readonly lines: number;
  /** The data cells of a line. */
  readonly lineBits: number;
}

/** Follows one page at a time, through its dead cells in the order in which they die. */
export interface PageProtection {
  /** What it adds to each line, counting the check cells if it uses them. */
  readonly storageBits: number;
  /** If true, it is also told of each byte's check cell, as bit `lineBits` + the byte's number in its line. */
  readonly usesCheckCells?: boolean;
  /** Starts a page with no dead cell. `random` is that page's own, for stuck values or data. */
  reset(random: Random): void;
  /** Returns false when the page is lost. */
  addFault(line: number, bit: number): boolean;
}

export type PcmScheme = SchemePlugin<PcmHost, PageProtection>;

export const pcmScheme = schemesFor<PcmHost, PageProtection>('pcm-endurance');

/** Stands in for the settings of a plugin's scheme, and checks its answers. */
export class AddedProtection implements PageProtection {
  readonly kind = 'added';
  readonly storageBits: number;
  readonly usesCheckCells: boolean;
  private readonly own: PageProtection;
  private readonly cells: number;
  private faults = 0;

  constructor(
    private readonly plugin: PcmScheme,
    settings: Record<string, unknown>,
    readonly name: string,
    host: PcmHost,
  ) {
    this.own = createAdded(plugin, settings, host, ['reset', 'addFault']);
    this.storageBits = this.own.storageBits;
    this.usesCheckCells = this.own.usesCheckCells === true;
    this.cells = host.lines * host.lineBits * (this.usesCheckCells ? 9 / 8 : 1);
    if (!(Number.isFinite(this.storageBits) && this.storageBits >= 0)) {
      throw nonsense(plugin.kind, 'create', `storageBits: ${this.storageBits}`, 'a number from 0 there');
    }
  }

  reset(random: Random): void {
    this.faults = 0;
    this.own.reset(random);
  }

  addFault(line: number, bit: number): boolean {
    const lives = this.own.addFault(line, bit);
    if (lives === false || (lives === true && ++this.faults < this.cells)) return lives;
    throw nonsense(
      this.plugin.kind,
      'addFault',
      lives,
      lives === true ? 'false once every cell is dead' : 'true or false',
    );
  }
}
