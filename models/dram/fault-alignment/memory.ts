import { addAlignments, alignmentsOf, EVERY, type Alignment, type ChipFault } from './alignment.js';
import type { Params } from './schema.js';

/** One storage module: its faults, its registers, and the pages that alignments have cost it. */
export class Memory {
  faults: ChipFault[] = [];
  /** By column. */
  readonly registers: Int32Array;
  alignments: Alignment[] = [];
  lostPages = 0;
  /** By logical row: the pages lost, or all of them. */
  private readonly lost = new Map<number, Set<number> | 'all'>();

  constructor(
    readonly params: Params,
    readonly corrects: number,
  ) {
    this.registers = new Int32Array(params.cards * params.columnsPerCard);
  }

  reset(): void {
    this.registers.fill(0);
    this.faults = [];
    if (this.lostPages > 0) this.review();
  }

  /** True when the fault aligns in a page that was still in use. */
  add(fault: ChipFault): boolean {
    const { alignments, lostPages } = this;
    const known = alignments.length;
    addAlignments(this.faults, this.faults.push(fault) - 1, this.registers, this.corrects, alignments);
    for (let index = known; index < alignments.length; index++) this.deallocate(alignments[index]);
    return this.lostPages > lostPages;
  }

  /** Finds the alignments and lost pages anew, after a change to the faults or registers. */
  review(): void {
    this.keepOnly(alignmentsOf(this.faults, this.registers, this.corrects));
  }

  cardOf({ column }: ChipFault): number {
    return (column / this.params.columnsPerCard) | 0;
  }

  badBits(card: number): number {
    return this.faults.reduce((bits, fault) => bits + (this.cardOf(fault) === card ? fault.bits : 0), 0);
  }

  /** The cards in any alignment, the one with most bad bits first. */
  suspects(): number[] {
    const cards = new Set<number>();
    for (const alignment of this.alignments) for (const fault of alignment) cards.add(this.cardOf(fault));
    return [...cards].sort((first, second) => this.badBits(second) - this.badBits(first) || first - second);
  }

  replace(card: number): void {
    this.faults = this.faults.filter((fault) => this.cardOf(fault) !== card);
    if (this.lostPages > 0)
      this.keepOnly(this.alignments.filter((alignment) => alignment.every((fault) => this.cardOf(fault) !== card)));
  }

  private keepOnly(alignments: Alignment[]): void {
    this.lost.clear();
    this.lostPages = 0;
    this.alignments = alignments;
    for (const alignment of alignments) this.deallocate(alignment);
  }

  private deallocate(alignment: Alignment): void {
    const { wordLines, pageWordLines } = this.params;
    const row = alignment[0].row ^ this.registers[alignment[0].column];
    const pages = this.lost.get(row) ?? new Set<number>();
    if (pages === 'all') return;
    const wordLine = alignment.find((fault) => fault.wordLine !== EVERY)?.wordLine;
    this.lostPages -= pages.size;
    if (wordLine !== undefined) pages.add(Math.floor(wordLine / pageWordLines));
    this.lostPages += wordLine === undefined ? wordLines / pageWordLines : pages.size;
    this.lost.set(row, wordLine === undefined ? 'all' : pages);
  }
}
