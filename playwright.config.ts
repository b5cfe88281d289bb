import { defineConfig } from '@playwright/test';
import { CHROMIUM_ARGUMENTS, findChromium } from './tests/support/chromium.js';

export default defineConfig({
  testDir: 'tests/browser',
  globalSetup: './tests/support/browser-setup.ts',
  outputDir: process.env.IGLOO_TEST_RESULTS ?? 'test-results',
  forbidOnly: Boolean(process.env.CI),
  // A shared machine can stall a browser. The report still names a test that needed its second try.
  retries: process.env.CI ? 1 : 0,
  fullyParallel: true,
  workers: 2,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  reporter: 'list',
  use: { launchOptions: { executablePath: findChromium(), args: CHROMIUM_ARGUMENTS } },
});
