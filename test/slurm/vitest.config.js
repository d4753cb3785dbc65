import base from '../../vitest.config.js';

// A test runs several jobs, one after another.
export default { test: { ...base.test, include: ['test/slurm/*.slurm.ts'], testTimeout: 600_000 } };
