import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Vitest would leave one of two cores idle.
    maxWorkers: '100%',
    include: ['src/**/*.test.ts', 'tests/**/*.test.ts'],
    // Files share a process, so that the definition packs are read once.
    isolate: false,
    env: { IGLOO_REGISTRY: 'off', ASTRO_TELEMETRY_DISABLED: '1' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
