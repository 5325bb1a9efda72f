import fc from 'fast-check';
import { vi } from 'vitest';

// Each file gets the helpers anew, and with them a scratch folder of its own.
vi.resetModules();

// Seeded, so that a failure repeats. SEED and RUNS explore further.
fc.configureGlobal({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Number(process.env.RUNS ?? 100),
});

// Each of the tests' many processes would parse these certificates, and none has a use for them.
delete process.env.NODE_EXTRA_CA_CERTS;
