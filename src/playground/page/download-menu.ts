import { download, part } from '../browser/dom.js';
import type { Workbench } from './workbench.js';

/** The menu that saves the instance or its OperationOutcome. */
export function mountDownloads(bench: Workbench): void {
  const menu = part<HTMLDetailsElement>(bench.root, 'downloads');
  const stem = (): string => bench.diagnosis?.resourceType ?? 'instance';
  const close = (): void => {
    menu.open = false;
    menu.querySelector('summary')?.focus();
  };
  part(menu, 'download-instance').addEventListener('click', () => {
    close();
    download(`${stem()}.${bench.format}`, bench.editor.text);
  });
  part(menu, 'download-outcome').addEventListener('click', async () => {
    close();
    const outcome = await bench.ask((client, text, options) => client.call('outcome', text, options));
    if (outcome) download(`${stem()}-outcome.json`, `${JSON.stringify(outcome, undefined, 2)}\n`);
  });
  menu.addEventListener('keydown', ({ key }) => key === 'Escape' && close());
  for (const name of ['pointerdown', 'focusin']) {
    document.addEventListener(name, ({ target }) => (menu.open &&= menu.contains(target as Node)));
  }
}
