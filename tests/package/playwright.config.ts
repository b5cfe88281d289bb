import { defineConfig } from '@playwright/test';
import site from '../../playwright.config.js';

// Kept apart from `npm test`, since installing the package needs the network.
export default defineConfig({
  ...site,
  testDir: '.',
  globalSetup: undefined,
  outputDir: '../../test-results',
  timeout: 600_000,
});
