import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildForTests, REPOSITORY, serveForTests } from './site.js';

/** Builds the bundled site once for all browser tests. IGLOO_SITE names one that is already built with the same base. */
export default async function setUp() {
  const temporary = process.env.IGLOO_SITE ? undefined : mkdtempSync(join(tmpdir(), 'igloo-site-'));
  const folder = (process.env.IGLOO_SITE ||= temporary!);
  if (temporary) await buildForTests(REPOSITORY, temporary);
  const { url, stop } = await serveForTests(folder);
  process.env.IGLOO_SITE_URL = url;
  return () => {
    stop();
    if (temporary) rmSync(temporary, { recursive: true, force: true });
  };
}
