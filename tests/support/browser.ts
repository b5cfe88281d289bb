import { test as base, expect, type Locator } from '@playwright/test';

export { expect };

interface Fixtures {
  /** Console errors that a test provokes on purpose. */
  expectedErrors: RegExp | undefined;
  watchdog: undefined;
}

/** The folder of the bundled site that the tests are run against. */
export const siteFolder = () => process.env.IGLOO_SITE!;

/** Opens a link's page. A click alone returns before that page has its styles, when all that they hide is still shown. */
export async function follow(link: Locator) {
  await Promise.all([link.page().waitForEvent('load'), link.click()]);
}

/** Fails any test in which a page logs an error, throws, or asks anything of an origin that is not the site's. */
export const test = base.extend<Fixtures>({
  expectedErrors: [undefined, { option: true }],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  baseURL: ({}, use) => use(process.env.IGLOO_SITE_URL),
  watchdog: [
    async ({ context, baseURL, expectedErrors }, use) => {
      const faults: string[] = [];
      const error = (text: string) => expectedErrors?.test(text) || faults.push(text);
      context.on(
        'console',
        (message) => message.type() === 'error' && error(`${message.text()} ${message.location().url}`),
      );
      context.on('weberror', (thrown) => error(String(thrown.error().stack)));
      context.on('request', (request) => {
        const { origin, protocol, href } = new URL(request.url());
        if (protocol.startsWith('http') && origin !== new URL(baseURL!).origin) faults.push(`Request to ${href}`);
      });
      await use(undefined);
      expect(faults, 'console errors and requests to other origins').toEqual([]);
    },
    { auto: true },
  ],
});
