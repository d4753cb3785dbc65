import { expect, test } from 'vitest';
import { usableCores } from '../../dist/runtime/local/cores.js';

const coresWith = (files, inMask = 64) => usableCores((path) => files[path] ?? '', inMask);

/** `quotas` are by cgroup, as cpu.max has them. */
function version2(group, quotas) {
  return {
    '/proc/self/cgroup': `0::${group}\n`,
    '/proc/self/mountinfo': '35 24 0:30 / /sys/fs/cgroup rw,nosuid shared:9 - cgroup2 cgroup2 rw,nsdelegate\n',
    ...Object.fromEntries(Object.entries(quotas).map(([path, max]) => [`/sys/fs/cgroup${path}/cpu.max`, `${max}\n`])),
  };
}

/** With `cpuset` first, which must not be taken for `cpu`, and with version 2 mounted beside it. */
function version1(group, root, quotas) {
  const files = {
    '/proc/self/cgroup': `5:cpuset:/other\n4:cpu,cpuacct:${group}\n0::/\n`,
    '/proc/self/mountinfo': [
      '33 31 0:30 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset',
      `34 31 0:31 ${root} /sys/fs/cgroup/cpu,cpuacct rw master:12 - cgroup cgroup rw,cpu,cpuacct`,
      '41 31 0:38 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw',
    ].join('\n'),
  };
  for (const [path, quota] of Object.entries(quotas)) {
    files[`/sys/fs/cgroup/cpu,cpuacct${path}/cpu.cfs_quota_us`] = `${quota}\n`;
    files[`/sys/fs/cgroup/cpu,cpuacct${path}/cpu.cfs_period_us`] = '100000\n';
  }
  return files;
}

test.each([
  ['no cgroups', {}, 64],
  ['v2, no quota', version2('/job', { '/job': 'max 100000' }), 64],
  ['v2, in a container', version2('/', { '': '400000 100000' }), 4],
  ['v2, a tighter quota above', version2('/a/b/c', { '/a': '150000 50000', '/a/b/c': '800000 100000' }), 3],
  ['v2, a part of a core over', version2('/job', { '/job': '250000 100000' }), 2],
  ['v2, under one core', version2('/job', { '/job': '10000 100000' }), 1],
  ['v2, more than the mask', version2('/job', { '/job': '9900000 100000' }), 64],
  ['v1, no quota', version1('/job', '/', { '': -1, '/job': -1 }), 64],
  ['v1, a quota above', version1('/slurm/job', '/', { '/slurm': 600000, '/slurm/job': -1 }), 6],
  ['v1, in a container', version1('/docker/1f', '/docker/1f', { '': 200000 }), 2],
  ['v1, an escaped name', version1('/a\\x2db/job', '/a\\134x2db', { '/job': 500000 }), 5],
  ["v1, another cgroup's mount", version1('/mine', '/theirs', { '': 200000 }), 64],
])('the default threads: %s', (_, files, cores) => {
  expect(coresWith(files)).toBe(cores);
});
