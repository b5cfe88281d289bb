import { gzipSync } from 'node:zlib';
import type { Browser, Page } from '@playwright/test';
import { median } from './measure.js';

const OPENINGS = 5;
const EDITS = 60;
const INSTANCE_BYTES = 10_000;
const FSH_CHANGES = 10;
const LARGE_TEXT_BYTES = 5_000_000;
const LARGE_TEXT_KEYS = 20;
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

/**
 * A small profile in FSH, derived from that of the opening example. Each figure runs from the key to the new verdict,
 * the pause for typing included: the first use, which loads SUSHI, and the median of later changes.
 */
export function measureFsh(browser: Browser, url: string): Promise<{ firstMs: number; changeMs: number }> {
  return inNewPage(browser, async (page) => {
    await timeToOpen(page, url);
    await page.locator('[data-part="toggle-definitions"]').click();
    const timed = async (change: () => Promise<void>): Promise<number> => {
      const start = await page.evaluate(() => performance.now());
      await change();
      await page.waitForSelector(VERDICT);
      const last = (await verdicts(page)).at(-1);
      return last ? last.startTime + last.duration - start : NaN;
    };
    const firstMs = await timed(() => page.locator('[data-part="derive"]').click());
    const changes: number[] = [];
    for (let run = 0; run < FSH_CHANGES; run++) {
      changes.push(await timed(() => page.keyboard.insertText(`* language ^short = "Change ${run}"\n`)));
    }
    return { firstMs, changeMs: median(changes) };
  });
}

/** The CPU time that the page's own thread takes for a key in a 5 MB text, indented or on one line; the median. */
export function measureLargeText(browser: Browser, url: string, indent: number): Promise<number> {
  return inNewPage(browser, async (page) => {
    await timeToOpen(page, url);
    const note = Array.from({ length: LARGE_TEXT_BYTES / 100 }, () => ({ text: 'word '.repeat(17) }));
    await openFile(
      page,
      JSON.stringify({ resourceType: 'Condition', subject: { display: '' }, note }, undefined, indent),
    );
    await page.waitForSelector(VERDICT);
    await page.locator('.pg-message').first().click();
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    const busyMs = async (): Promise<number> => {
      const { metrics } = await session.send('Performance.getMetrics');
      return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? NaN);
    };
    const keys: number[] = [];
    for (let key = 0; key < LARGE_TEXT_KEYS; key++) {
      const before = await busyMs();
      await page.keyboard.press('a');
      await page.waitForTimeout(100);
      keys.push((await busyMs()) - before);
    }
    return median(keys);
  });
}

async function openFile(page: Page, text: string): Promise<void> {
  const file = { name: 'large.json', mimeType: 'application/json', buffer: Buffer.from(text) };
  await page.locator('[data-part="file"]').setInputFiles(file);
  await page.getByText(file.name).waitFor();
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
  await openFile(page, bundleOf(example));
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
