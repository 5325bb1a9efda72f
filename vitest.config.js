import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Tests name files in src/ and get their compiled form, which is what users run. Node loads that
// itself, and threads need it anyway.
const DIST = fileURLToPath(new URL('dist/', import.meta.url));

export default defineConfig({
  resolve: { alias: [{ find: /^(?:\.\.\/)+src\//, replacement: DIST }] },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/helpers/build.ts'],
    setupFiles: ['test/helpers/setup.ts'],
    // Files share a process, and so compiled code that is loaded and warm.
    isolate: false,
    server: { deps: { external: [/\/dist\//] } },
    // One more than the cores, since the tests of Squid and Redis mostly wait.
    maxWorkers: availableParallelism() + 1,
    // The limit only catches hangs: no test asserts a speed.
    testTimeout: 120_000,
  },
});
