/** The words that one more weak cell may matter to, counted by state, and the stores that promotion fills. */
import type { Random } from '../../../../shared/random/random.js';
import type { WordClass } from '../cells.js';
import { Erasure } from '../schemes/erasure.js';
import type { Protection } from '../schemes/protection.js';

interface State extends WordClass {
  /** The flag count of its store; 0 for a word in none. */
  readonly store: number;
  readonly isSafe: boolean;
  /** Those that can still turn weak and matter: none in virtual repair. */
  readonly goodCells: number;
  readonly wantsPromotion: boolean;
  count: number;
}

export class WatchedWords {
  goodCells = 0;
  promotions = 0;
  private readonly erasure: Erasure | undefined;
  private readonly known = new Map<number, State>();
  /** Those seen in this trial, in the order of their first sight. */
  private present: State[] = [];
  /** The free entries of each store. */
  private readonly room: Float64Array;

  constructor(private readonly protection: Protection) {
    this.erasure = protection instanceof Erasure ? protection : undefined;
    this.room = new Float64Array((this.erasure?.mostErased ?? 0) + 2);
  }

  clear(): void {
    const { erasure, room } = this;
    this.known.clear();
    this.present = [];
    this.goodCells = this.promotions = 0;
    room.fill(Infinity);
    for (const store of erasure ? [...erasure.tables(), erasure.virtualRepair()] : []) {
      room[store.flagged] = store.parts * store.entriesPerPart;
    }
  }

  /** Adds words as the factory filed them. False if they are unsafe. */
  admit(flagged: number, wrongFlagged: number, wrongUnflagged: number, count: number): boolean {
    const state = this.stateOf(this.storeFor(flagged), flagged, wrongFlagged, wrongUnflagged);
    this.add(state, count);
    return state.isSafe;
  }

  /** Adds a word that was in no store until its latest weak cell. */
  wake(flagged: number, wrongFlagged: number, wrongUnflagged: number): boolean {
    return this.arrive(this.stateOf(0, flagged, wrongFlagged, wrongUnflagged));
  }

  /** Turns one good cell weak. False if its word is then unsafe. */
  weakenCell(random: Random): boolean {
    let pick = random.uniform() * this.goodCells;
    const state = this.present.find(({ count, goodCells }) => (pick -= count * goodCells) < 0);
    if (!state) return true;
    const { store, flagged, wrongFlagged, wrongUnflagged } = state;
    const onFlag = Number(random.below(state.goodCells) < flagged - wrongFlagged);
    this.add(state, -1);
    return this.arrive(this.stateOf(store, flagged, wrongFlagged + onFlag, wrongUnflagged + 1 - onFlag));
  }

  /** Promotes every word that asks for it and finds room, the most wrong first. */
  promoteAll(): void {
    const errorsOf = (state: State): number => state.wrongFlagged + state.wrongUnflagged;
    for (let before = -1; before < this.promotions;) {
      before = this.promotions;
      const waiting = this.present.filter(({ count, wantsPromotion }) => wantsPromotion && count > 0);
      for (const state of waiting.sort((a, b) => errorsOf(b) - errorsOf(a))) this.promote(state);
    }
  }

  private arrive(state: State): boolean {
    this.add(state, 1);
    if (!state.wantsPromotion) return state.isSafe;
    const wasFull = this.room[state.store] < 1;
    const next = this.promote(state);
    if (next && (wasFull || next.wantsPromotion)) this.promoteAll();
    return true;
  }

  /** Records the corrected positions of as many words as fit one store higher, or more. Returns where they went. */
  private promote(state: State): State | undefined {
    const flagged = state.flagged + state.wrongUnflagged;
    const store = this.storeFor(Math.max(flagged, state.store + 1, (this.erasure?.tableCount ?? 0) + 1));
    const moved = Math.min(state.count, this.room[store]);
    if (moved <= 0) return undefined;
    const next = this.stateOf(store, flagged, state.wrongFlagged + state.wrongUnflagged, 0);
    this.add(state, -moved);
    this.add(next, moved);
    this.promotions += moved;
    return next;
  }

  private storeFor(flagged: number): number {
    const { erasure } = this;
    return erasure && flagged > erasure.tableCount ? Math.min(flagged, erasure.mostErased + 1) : 0;
  }

  private add(state: State, count: number): void {
    state.count += count;
    this.goodCells += count * state.goodCells;
    this.room[state.store] -= count;
  }

  private stateOf(store: number, flagged: number, wrongFlagged: number, wrongUnflagged: number): State {
    const key = ((store * 128 + flagged) * 128 + wrongFlagged) * 128 + wrongUnflagged;
    const found = this.known.get(key);
    if (found) return found;
    const { erasure, protection } = this;
    const tolerated = erasure?.tolerated(flagged, wrongFlagged, store) ?? protection.tolerated(flagged, wrongFlagged);
    const [isSafe, isInDram, errors] = [
      wrongUnflagged <= tolerated,
      tolerated < Infinity,
      wrongFlagged + wrongUnflagged,
    ];
    const promotedFrom = erasure?.scheme.promotion
      ? Math.max(1, (store > 0 ? store + erasure.reserved : erasure.corrects) - erasure.scheme.promotion.margin)
      : Infinity;
    const state = {
      store,
      flagged,
      wrongFlagged,
      wrongUnflagged,
      isSafe,
      goodCells: isInDram ? protection.length - errors : 0,
      wantsPromotion: isSafe && isInDram && errors >= promotedFrom,
      count: 0,
    };
    this.known.set(key, state);
    this.present.push(state);
    return state;
  }
}
