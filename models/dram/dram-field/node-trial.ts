import { seriesHandles } from '../../../shared/declare.js';
import type { Block, Recorder } from '../../../shared/model.js';
import { lowerBound } from '../../../shared/numerics/arrays.js';
import type { Hardware } from '../../parts/dram/hardware.js';
import { isFailure, Observable } from './metrics.js';
import { narrate } from './narrate.js';
import { ProtectedNode } from './protected-node.js';
import type { FieldProtection } from './protection.js';
import type { Fault } from '../../parts/dram/region.js';
import { linesIn } from '../../parts/dram/repair/cache-repair.js';
import { LINE_BYTES } from '../../parts/dram/repair/repair.js';
import { usesCache } from './repair/repairs.js';
import type { History } from '../../parts/dram/arrivals/history.js';
import type { Miscorrections } from './sampling/miscorrection.js';
import type { Params } from './schema.js';
import { CAPS_KIB, seriesOf, timeStepAt, type SeriesName } from './series.js';

export type TrialRecorder = Pick<Recorder, 'set' | 'addToSeries'>;

/** Which observables a trial records: those that follow a UE, those of repairs and swaps, or both. */
export interface Recorded {
  readonly failures: boolean;
  readonly upkeep: boolean;
}

/** Replays one history through every scheme and records what became of the node. */
export class NodeTrial {
  readonly nodes: ProtectedNode[];
  /** Coverage is defined with no swaps, and its curve with no cap; a scheme that has either gets a second node. */
  private readonly coverageNodes: ProtectedNode[];
  private readonly allNodes: ProtectedNode[];
  private readonly capLines: number[];
  private readonly swapsAfterUe: boolean[];
  /** They can be costly to find. */
  private readonly needsWays: boolean;
  private readonly handles: Partial<Record<SeriesName, number>>;

  /** `wanted` are the observables that the campaign's metrics need. */
  constructor(
    private readonly hardware: Hardware<Params>,
    protections: readonly FieldProtection[],
    wanted: readonly string[],
    private readonly recorded: Recorded,
  ) {
    const { params } = hardware;
    const caps = protections.map(({ scheme: { repair } }) => (usesCache(repair) ? repair.capKiB : undefined));
    const needsCoverage = recorded.upkeep && wanted.includes('covered');
    this.nodes = protections.map((protection) => new ProtectedNode(protection, params));
    this.coverageNodes = protections.map((protection, index) => {
      const { scheme } = protection;
      if (!needsCoverage || (scheme.replacement === 'never' && caps[index] === undefined)) return this.nodes[index];
      const repair = usesCache(scheme.repair) ? { ...scheme.repair, capKiB: undefined } : scheme.repair;
      return new ProtectedNode(protection, params, { ...scheme, repair, replacement: 'never' });
    });
    this.allNodes = [...new Set([...this.nodes, ...this.coverageNodes])];
    this.capLines = caps.map((cap) => linesIn(cap));
    this.swapsAfterUe = protections.map((protection) => followsUe(protection, 'replacements'));
    this.needsWays = wanted.includes('mostWays');
    this.handles = seriesHandles(seriesOf(hardware, protections, wanted));
  }

  /** `miscorrections` weight the errors that each scheme decodes. */
  startBlock(block: Block, miscorrections: readonly (Miscorrections | undefined)[]): void {
    // A scheme's own node comes first, at its position.
    this.allNodes.forEach((node, scheme) => node.startBlock(block, miscorrections[scheme]));
  }

  /** A whole service life. */
  play(history: History, trial: number, block: Block): void {
    this.reset();
    const log = block.replay?.trial === trial ? block.replay.log : undefined;
    for (let index = 0; index < history.count; index++) this.arrive(history.faults[index], log);
  }

  get hasFailed(): boolean {
    for (let scheme = 0; scheme < this.nodes.length; scheme++) if (this.nodes[scheme].uncorrectable > 0) return true;
    return false;
  }

  reset(): void {
    for (let index = 0; index < this.allNodes.length; index++) this.allNodes[index].reset();
  }

  arrive(fault: Fault, log?: NonNullable<Block['replay']>['log']): void {
    const finish = log && narrate(fault, this.nodes);
    for (let index = 0; index < this.allNodes.length; index++) this.allNodes[index].arrive(fault);
    if (finish) log(finish());
  }

  /** False when there was nothing to record. */
  record(recorder: TrialRecorder): boolean {
    const { failures, upkeep } = this.recorded;
    for (let scheme = 0; scheme < this.nodes.length; scheme++) {
      if (upkeep) this.recordUpkeep(scheme, recorder);
      if (failures && this.nodes[scheme].uncorrectable > 0) this.recordFailures(scheme, recorder);
    }
    return upkeep || this.hasFailed;
  }

  private recordFailures(scheme: number, recorder: TrialRecorder): void {
    const node = this.nodes[scheme];
    recorder.set(scheme, Observable.anyUe, 1);
    recorder.set(scheme, Observable.ue, node.uncorrectable);
    recorder.set(scheme, Observable.due, node.uncorrectable - node.silent);
    recorder.set(scheme, Observable.anySdc, node.anySilent);
    recorder.set(scheme, Observable.sdc, node.silent);
    if (this.swapsAfterUe[scheme]) recorder.set(scheme, Observable.replacements, node.replacements);
    const { firstUe, ueByMode } = this.handles;
    if (firstUe === undefined || ueByMode === undefined) return;
    recorder.addToSeries(scheme, firstUe, timeStepAt(node.firstFailure, this.hardware.hours), 1);
    for (let index = 0; index < node.uncorrectable; index++)
      recorder.addToSeries(scheme, ueByMode, node.causes[index], 1);
  }

  private recordUpkeep(scheme: number, recorder: TrialRecorder): void {
    const node = this.nodes[scheme];
    recorder.set(scheme, Observable.ce, node.corrected);
    recorder.set(scheme, Observable.hidden, node.hidden);
    recorder.set(scheme, Observable.faults, node.faults);
    if (node.permanentFaults === 0) return;
    recorder.set(scheme, Observable.faulty, 1);
    recorder.set(scheme, Observable.permanentFaults, node.permanentFaults);
    recorder.set(scheme, Observable.repairedFaults, node.repaired);
    if (!this.swapsAfterUe[scheme]) recorder.set(scheme, Observable.replacements, node.replacements);
    recorder.set(scheme, Observable.lockedKiB, ((node.repair?.lockedLines ?? 0) * LINE_BYTES) / 1024);
    recorder.set(scheme, Observable.retiredKiB, node.retiredBytes / 1024);
    if (this.needsWays) recorder.set(scheme, Observable.mostWays, node.repair?.mostWays ?? 0);

    const { repaired, permanentFaults, repair } = this.coverageNodes[scheme];
    if (!repair || repaired < permanentFaults) return;
    const { lockedLines = 0 } = repair;
    // Locked lines only grow when nothing is swapped, so a cap refuses nothing exactly when the final total is within it.
    if (lockedLines <= this.capLines[scheme]) recorder.set(scheme, Observable.covered, 1);
    const cell = lowerBound(CAPS_KIB, (lockedLines * LINE_BYTES) / 1024);
    const { coverageByCap } = this.handles;
    if (coverageByCap !== undefined && cell < CAPS_KIB.length) recorder.addToSeries(scheme, coverageByCap, cell, 1);
  }
}

/** Whether an observable stays 0 under this scheme until it has a UE. */
export function followsUe({ scheme }: FieldProtection, observable: string): boolean {
  return isFailure(observable) || (observable === 'replacements' && scheme.replacement === 'afterUe');
}
