/** Bandwidth and page faults by the number of healthy banks. Which banks died makes no difference. */
import { InputError } from '../../../../shared/errors.js';
import type { Note, Point } from '../../../../shared/model.js';
import { once } from '../../../../shared/once.js';
import type { Params } from '../schema.js';
import { framesWith, PagedMemory } from './paging.js';
import { PROGRAM_BANKS, PROGRAMS } from './programs.js';
import { openReferences } from './workloads.js';

const PATH = ['params', 'workload'];

/** The lists run from all banks healthy downwards. */
export interface Profile {
  readonly references: number;
  readonly bandwidth: readonly number[];
  readonly pageFaults: readonly number[];
  readonly warnings?: readonly Note[];
}

export interface ProfileSource {
  readonly assumptions: readonly Note[];
  readonly measure: () => Promise<Profile>;
}

/** Cheap: a replay waits until `measure` is called, and is made once for all counts down to `fewest`. */
export async function openProfile(point: Point<Params>, fewest: number): Promise<ProfileSource> {
  const { params } = point;
  const { workload } = params;
  const all = params.groups * params.banks;
  if (workload.kind === 'program' && all !== PROGRAM_BANKS)
    throw new InputError(
      `the published profiles are for ${PROGRAM_BANKS} banks, not ${all}; use another workload`,
      PATH,
    );
  if (workload.kind === 'program' || workload.kind === 'profile') {
    const profile = workload.kind === 'program' ? PROGRAMS[workload.program] : workload;
    checkProfile(profile, all, fewest);
    const published =
      'Bandwidth and page faults are those of Cheung, Sohi, Saluja and Pradhan 1990, Table VI, with their page and frame sizes.';
    return { assumptions: workload.kind === 'program' ? [published] : [], measure: () => Promise.resolve(profile) };
  }
  if (framesWith(fewest, params) === 0)
    throw new InputError(`${fewest} of ${all} banks would hold no page frame; raise frames or minBanks`, [
      'params',
      'frames',
    ]);
  const source = await openReferences(workload, point);
  const measure = async (): Promise<Profile> => {
    const memories = Array.from({ length: all - fewest + 1 }, (_, lost) => new PagedMemory(all - lost, params));
    let references = 0;
    const warnings = await source.replay((words, count, warmup) => {
      for (const memory of memories) {
        memory.play(words, count);
        if (warmup) memory.clearCounts();
      }
      if (!warmup) references += count;
    });
    if (references === 0) throw new InputError('the workload has no data references; check the file', PATH);
    const bandwidth = memories.map(({ cycles }) => references / cycles);
    return { references, bandwidth, pageFaults: memories.map(({ pageFaults }) => pageFaults), warnings };
  };
  const paging =
    'Only data references reach the banks, in order. Paging is global LRU, and a page fault does not end a memory cycle.';
  return { assumptions: [...source.assumptions, paging], measure: once(measure) };
}

function checkProfile({ bandwidth, pageFaults }: Profile, all: number, fewest: number): void {
  if (bandwidth.length !== pageFaults.length)
    throw new InputError(`must have ${bandwidth.length} entries, as bandwidth does`, [...PATH, 'pageFaults']);
  const tooHigh = bandwidth.findIndex((value, lost) => value > all - lost);
  if (tooHigh >= 0)
    throw new InputError(`${all - tooHigh} banks cannot serve so many references in a cycle`, [
      ...PATH,
      'bandwidth',
      tooHigh,
    ]);
  if (all - bandwidth.length >= fewest) {
    const message = `the profile ends at ${all - bandwidth.length + 1} banks, and the schemes go down to ${fewest}; raise minBanks`;
    throw new InputError(message, PATH);
  }
}
