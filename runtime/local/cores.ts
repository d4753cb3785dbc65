import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

/** Gives '' for a file that is not there. */
type ReadFile = (path: string) => string;

/** What the affinity mask and the cgroups' CPU quotas allow. Node 20 counts only the mask. */
export function usableCores(read: ReadFile = readIfPresent, inMask = availableParallelism()): number {
  return Math.max(1, Math.floor(Math.min(inMask, ...cgroupFolders(read).map((folder) => quotaOf(folder, read)))));
}

/** The cgroups of this process and all above them, since a quota binds everything below it. */
function cgroupFolders(read: ReadFile): string[] {
  const groups = read('/proc/self/cgroup');
  return read('/proc/self/mountinfo')
    .split('\n')
    .flatMap((line) => {
      const isV2 = line.includes(' - cgroup2 ');
      if (!isV2 && !/ - cgroup \S+ \S*\bcpu\b/.test(line)) return [];
      const group = (isV2 ? /^0::(.*)/m : /^\d+:[^:]*\bcpu\b[^:]*:(.*)/m).exec(groups)?.[1];
      if (group === undefined) return [];
      // A container may see only a branch of the tree, from `root` down.
      const [root, mountPoint] = line.split(' ').slice(3, 5).map(unescapeMountField);
      const names = posix.relative(root, group).split('/');
      if (names[0] === '..') return [];
      return [mountPoint, ...names.map((_, depth) => posix.join(mountPoint, ...names.slice(0, depth + 1)))];
    });
}

/** In cores. No quota reads `max` in version 2, and -1 in version 1. */
function quotaOf(folder: string, read: ReadFile): number {
  const text =
    read(`${folder}/cpu.max`) || `${read(`${folder}/cpu.cfs_quota_us`)} ${read(`${folder}/cpu.cfs_period_us`)}`;
  const [quota, period] = text.split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

function unescapeMountField(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(parseInt(octal, 8)));
}

function readIfPresent(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
