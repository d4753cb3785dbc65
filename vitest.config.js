import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Built code is loaded by Node itself: its threads need real files, and its trial loops keep their speed.
    server: { deps: { external: [/\/dist\//] } },
  },
});
