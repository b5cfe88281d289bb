import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, type Browser } from '@playwright/test';
import { CHROMIUM_ARGUMENTS, findChromium } from '../tests/support/chromium.js';
import { buildForTests, REPOSITORY, serveForTests } from '../tests/support/site.js';
import { figure, type Bench, type Row } from './measure.js';
import { measureFsh, measureLargeText, measurePlayground } from './playground.js';

const PROFILE_PAGE = 'cardio/StructureDefinition-ValveProcedure.html';
const US_CORE = join(REPOSITORY, '../shared/us-core');
const GUIDES = ['cardio', 'minsal-surgery', 'sil-hie', 'patient-everything'];

/** The bundled site on loopback, with one guide of each FHIR release for the playground. */
export async function browser({ scratch }: Bench): Promise<Row[]> {
  const folder = join(scratch, 'bundled');
  await buildForTests(REPOSITORY, folder);
  const site = await serveForTests(folder);
  const running = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_ARGUMENTS });
  try {
    const rows = await profilePage(running, site.url + PROFILE_PAGE);
    for (const guide of GUIDES) rows.push(await playgroundRow(running, guide, `${site.url}${guide}/`));
    const cardio = `${site.url}cardio/playground.html`;
    const { firstMs, changeMs } = await measureFsh(running, cardio);
    rows.push(['FSH in the playground', `first use ${figure(firstMs)} ms; a change ${figure(changeMs)} ms`]);
    const [indented, oneLine] = [
      await measureLargeText(running, cardio, 2),
      await measureLargeText(running, cardio, 0),
    ];
    rows.push([
      'A key in a 5 MB text',
      `${figure(indented, 1)} ms of the page's thread; ${figure(oneLine, 1)} ms on one line`,
    ]);
    if (existsSync(US_CORE)) rows.push(await usCoreRow(running, join(scratch, 'us-core')));
    return rows;
  } finally {
    await running.close();
    site.stop();
  }
}

async function playgroundRow(running: Browser, name: string, guideUrl: string): Promise<Row> {
  const { firstVerdictMs, firstVerdictBytes, editMs } = await measurePlayground(running, `${guideUrl}playground.html`);
  const first = `first verdict ${figure(firstVerdictMs)} ms and ${figure(firstVerdictBytes / 1000)} KB`;
  return [`Playground of ${name}`, `${first}; edit ${figure(editMs, 1)} ms (p95)`];
}

async function usCoreRow(running: Browser, folder: string): Promise<Row> {
  await buildForTests(US_CORE, folder);
  const site = await serveForTests(folder);
  return playgroundRow(running, 'US Core', site.url).finally(site.stop);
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
