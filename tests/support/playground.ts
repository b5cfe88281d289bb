import AxeBuilder from '@axe-core/playwright';
import { expect, type Download, type Locator, type Page } from '@playwright/test';
import { text } from 'node:stream/consumers';

export const PROCEDURE_PROFILE = 'http://example.org/StructureDefinition/ProcedureProfile';

/** Meets MamaToto's procedure profile. */
export const PROCEDURE = {
  resourceType: 'Procedure',
  identifier: [{ value: 'PRC-9' }],
  status: 'completed',
  subject: { reference: 'Patient/test' },
  performedDateTime: '2024-09-18',
};

/** The playground as a reader works it. */
export class Playground {
  readonly status: Locator;
  readonly notice: Locator;
  readonly errors: Locator;
  readonly input: Locator;
  readonly suggestions: Locator;

  constructor(readonly page: Page) {
    this.status = page.getByRole('status');
    this.notice = page.locator('[data-part="notices"]');
    this.errors = page.locator('[data-severity="error"], [data-severity="fatal"]');
    this.input = page.locator('[data-part="editor"] textarea.inputarea');
    this.suggestions = page.locator('.suggest-widget.visible .monaco-list-row');
  }

  static async open(page: Page, address = `mamatoto/playground.html?profile=${PROCEDURE_PROFILE}`) {
    const playground = new Playground(page);
    await page.goto(address);
    await playground.settled();
    return playground;
  }

  /**
   * An edit, a choice or a tool's button sets `checking` before its event is over, so this cannot return too early after
   * one. A quick fix is first asked of the worker: wait for what it changes instead.
   */
  async settled() {
    await expect(this.status).toHaveAttribute('data-state', /valid$/);
  }

  async expectState(state: 'valid' | 'invalid') {
    await expect(this.status).toHaveAttribute('data-state', state);
  }

  async expectVerdict(verdict: 'valid' | 'incomplete' | 'invalid') {
    await expect(this.status).toHaveAttribute('data-verdict', verdict);
  }

  /** Presses the keys for Paste wherever the focus is, with this on the real clipboard. */
  async pressPaste(content: string | object) {
    await this.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    const text = typeof content === 'string' ? content : JSON.stringify(content, undefined, 2);
    await this.page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await this.page.keyboard.press('ControlOrMeta+V');
  }

  /** Drops files, by name, on the page or on a part of it. */
  async drop(files: Record<string, string | object | Buffer>, target = this.status) {
    const encoded = Object.entries(files).map(([name, content]) => {
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      return [name, Buffer.from(isRaw ? content : JSON.stringify(content)).toString('base64')] as const;
    });
    const dataTransfer = await this.page.evaluateHandle((all) => {
      const transfer = new DataTransfer();
      for (const [name, base64] of all) {
        transfer.items.add(new File([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], name));
      }
      return transfer;
    }, encoded);
    await target.dispatchEvent('drop', { dataTransfer });
  }

  /** Pastes over the whole text, and waits for the verdict. The cursor is left at `¦`, if there is one. */
  async paste(content: string | object) {
    await this.pasteWithoutWaiting(content);
    await this.settled();
  }

  async pasteWithoutWaiting(content: string | object) {
    const [before = '', after] = (typeof content === 'string' ? content : JSON.stringify(content, undefined, 2)).split(
      '¦',
    );
    await this.input.focus();
    await this.page.keyboard.press('ControlOrMeta+A');
    await this.input.evaluate(
      (input, pasted) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', pasted);
        input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
      },
      before + (after ?? ''),
    );
    for (let left = after?.length ?? 0; left > 0; left--) await this.page.keyboard.press('ArrowLeft');
  }

  /** Presses Enter once the list is open with this suggestion in focus. */
  async accept(label: string) {
    await expect(this.page.locator('.suggest-widget.visible .focused .label-name')).toHaveText(label);
    await this.page.keyboard.press('Enter');
  }

  /** The selected text, as Copy gives it. */
  selection() {
    return this.input.evaluate((input) => {
      const clipboardData = new DataTransfer();
      input.dispatchEvent(new ClipboardEvent('copy', { clipboardData, bubbles: true, cancelable: true }));
      return clipboardData.getData('text/plain');
    });
  }

  async text() {
    await this.input.focus();
    await this.page.keyboard.press('ControlOrMeta+A');
    return this.selection();
  }

  async download(choice: 'instance' | 'outcome') {
    await this.page.locator('[data-part="downloads"] summary').click();
    const [download] = await Promise.all([
      this.page.waitForEvent('download'),
      this.page.locator(`[data-part="download-${choice}"]`).click(),
    ]);
    return { name: download.suggestedFilename(), text: await contentsOf(download) };
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }
}

export async function contentsOf(download: Download) {
  return text(await download.createReadStream());
}

/** Holds back the site's answers to some requests. `asked` resolves at the first of them. */
export async function holdBack(page: Page, url: string) {
  let [release, notice] = [() => {}, () => {}];
  const released = new Promise<void>((resolve) => (release = resolve));
  const asked = new Promise<void>((resolve) => (notice = resolve));
  await page.context().route(url, async (route) => {
    notice();
    await released;
    await route.continue();
  });
  return { asked, release };
}

/** Tries again, since a colour that is still in transition may lack contrast. */
export async function expectAccessible(page: Page, within = 'html') {
  await expect(async () => {
    expect((await new AxeBuilder({ page }).setLegacyMode().include(within).analyze()).violations).toEqual([]);
  }).toPass({ timeout: 60_000 });
}
