import { join } from 'node:path';
import { chromium, type Browser } from '@playwright/test';
import { CHROMIUM_ARGUMENTS, findChromium } from '../tests/support/chromium.js';
import { buildForTests, REPOSITORY, serveForTests } from '../tests/support/site.js';
import { figure, type Bench, type Row } from './measure.js';
import { measurePlayground } from './playground.js';

const PROFILE_PAGE = 'cardio/StructureDefinition-ValveProcedure.html';
const GUIDES = ['cardio', 'minsal-surgery', 'sil-hie', 'patient-everything'];

/** The bundled site on loopback, with one guide of each FHIR release for the playground. */
export async function browser({ scratch }: Bench): Promise<Row[]> {
  const folder = join(scratch, 'bundled');
  await buildForTests(REPOSITORY, folder);
  const site = await serveForTests(folder);
  const running = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_ARGUMENTS });
  try {
    const rows = await profilePage(running, site.url + PROFILE_PAGE);
    for (const guide of GUIDES) {
      const { firstVerdictMs, firstVerdictBytes, editMs } = await measurePlayground(
        running,
        `${site.url}${guide}/playground.html`,
      );
      const first = `first verdict ${figure(firstVerdictMs)} ms and ${figure(firstVerdictBytes / 1000)} KB`;
      rows.push([`Playground of ${guide}`, `${first}; edit ${figure(editMs, 1)} ms (p95)`]);
    }
    return rows;
  } finally {
    await running.close();
    site.stop();
  }
}

async function profilePage(running: Browser, url: string): Promise<Row[]> {
  const page = await running.newPage();
  await page.goto(url, { waitUntil: 'networkidle' });
  const { scriptBytes, shift } = await page.evaluate(async () => {
    const fetched = performance.getEntriesByType('resource') as PerformanceResourceTiming[];
    const sizes = fetched.filter(({ name }) => name.endsWith('.js')).map(({ decodedBodySize }) => decodedBodySize);
    sizes.push(...[...document.scripts].map(({ text }) => text.length));
    let total = 0;
    new PerformanceObserver((list) => {
      for (const entry of list.getEntries()) total += (entry as PerformanceEntry & { value: number }).value;
    }).observe({ type: 'layout-shift', buffered: true });
    await new Promise((resolve) => setTimeout(resolve, 500));
    return { scriptBytes: sizes.reduce((a, b) => a + b, 0), shift: total };
  });
  await page.close();
  return [
    ['A profile page', `${figure(scriptBytes / 1000, 1)} KB of script, uncompressed; layout shift ${figure(shift, 4)}`],
  ];
}
