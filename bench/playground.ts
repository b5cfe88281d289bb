import { gzipSync } from 'node:zlib';
import type { Browser, Page } from '@playwright/test';
import { median } from './measure.js';

const OPENINGS = 5;
const EDITS = 60;
const INSTANCE_BYTES = 10_000;
const VERDICT = '[role="status"]:not([data-state="checking"])';

export interface Feel {
  /** From the start of navigation to the verdict on the page, editor loaded, with an empty cache; the median. */
  firstVerdictMs: number;
  /** Every file asked for until then, gzipped. */
  firstVerdictBytes: number;
  /** From the end of the debounce to the new verdict, squiggles and problem list; the 95th percentile. */
  editMs: number;
}

/** `url` is that of a served `playground.html`, which opens with one of its guide's examples. */
export async function measurePlayground(browser: Browser, url: string): Promise<Feel> {
  const openings: number[] = [];
  for (let run = 0; run < OPENINGS; run++) openings.push(await inNewPage(browser, (page) => timeToOpen(page, url)));
  return {
    firstVerdictMs: median(openings),
    firstVerdictBytes: await inNewPage(browser, (page) => bytesToOpen(page, url)),
    editMs: await inNewPage(browser, (page) => timeToRecheck(page, url)),
  };
}

/** The gzipped size of all that the page and its workers ask for before the first verdict. */
export async function bytesToOpen(page: Page, url: string): Promise<number> {
  const requested = new Set<string>();
  page.context().on('request', (request) => requested.add(request.url()));
  await timeToOpen(page, url);
  const files = [...requested].filter((file) => file.startsWith('http'));
  const bodies = await Promise.all(files.map(async (file) => (await page.request.get(file)).body()));
  return bodies.reduce((sum, body) => sum + gzipSync(body).length, 0);
}

async function inNewPage<Result>(browser: Browser, use: (page: Page) => Promise<Result>): Promise<Result> {
  const page = await browser.newPage();
  try {
    return await use(page);
  } finally {
    await page.close();
  }
}

async function timeToOpen(page: Page, url: string): Promise<number> {
  await page.goto(url, { waitUntil: 'commit' });
  await page.waitForSelector(VERDICT);
  const [first] = await verdicts(page);
  return first ? first.startTime + first.duration : NaN;
}

async function timeToRecheck(page: Page, url: string): Promise<number> {
  await timeToOpen(page, url);
  const slug = await page.locator('[data-part="example"]').inputValue();
  const example: unknown = await (await page.request.get(new URL(`${slug}.json`, page.url()).href)).json();
  const buffer = Buffer.from(bundleOf(example));
  await page.locator('[data-part="file"]').setInputFiles({ name: 'large.json', mimeType: 'application/json', buffer });
  await page.getByText('large.json').waitFor();
  await page.locator('[data-part="profile"]').selectOption('');
  await page.locator('.monaco-editor textarea').first().focus();
  for (let edit = 0; edit < EDITS; edit++) {
    await page.keyboard.press('Space');
    await page.waitForSelector(VERDICT);
  }
  const durations = (await verdicts(page)).slice(-EDITS).map(({ duration }) => duration);
  return durations.sort((a, b) => a - b)[Math.ceil(EDITS * 0.95) - 1] ?? NaN;
}

/** Copies of the example, each still claiming its profile, until the text is large enough. */
function bundleOf(resource: unknown): string {
  const entry: object[] = [];
  const write = (): string => JSON.stringify({ resourceType: 'Bundle', type: 'collection', entry }, undefined, 2);
  while (write().length < INSTANCE_BYTES) {
    entry.push({ fullUrl: `urn:uuid:00000000-0000-4000-8000-${String(entry.length).padStart(12, '0')}`, resource });
  }
  return write();
}

/** The playground records each verdict with the User Timing API. */
function verdicts(page: Page): Promise<{ startTime: number; duration: number }[]> {
  return page.evaluate(() => performance.getEntriesByName('igloo:verdict').map((entry) => entry.toJSON()));
}
