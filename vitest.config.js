import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.js',
    // So that stack traces through dist/ point into the source.
    poolOptions: { forks: { execArgv: ['--enable-source-maps'] } },
    // Loading and warming up dist/ anew for each file would add a sixth to the time.
    isolate: false,
    unstubEnvs: true,
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: Math.min(8, availableParallelism()),
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Built code is loaded by Node itself: its threads need real files, and its trial loops keep their speed.
    server: { deps: { external: [/\/dist\//] } },
  },
});
