import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/helpers/setup.ts'],
    maxWorkers: '100%',
    // The limit only catches hangs: no test asserts a speed.
    testTimeout: 120_000,
  },
});
