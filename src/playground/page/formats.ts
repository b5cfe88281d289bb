import { part } from '../browser/dom.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** The switch between JSON and XML, which converts, and the button that formats. */
export function mountFormats(bench: Workbench): void {
  for (const format of ['json', 'xml'] as const) {
    const choice = part(bench.root, `to-${format}`);
    bench.on('checked', () => (choice.ariaPressed = String(bench.format === format)));
    choice.addEventListener('click', () => {
      if (bench.editor.text.trim() === '') {
        // With nothing to convert, the choice is of the next skeleton's format.
        bench.format = format;
        bench.invalidate(0);
      } else if (bench.diagnosis?.format !== format) {
        void bench.rewrite((client, text, options) => client.call('convert', text, format, options));
      }
    });
  }
  bench.on('checked', () => {
    if (bench.editor.size !== 'long-line') return;
    bench.notices.add({ text: t.longLine, action: { label: t.format, run: () => void formatText(bench) } });
  });
  part(bench.root, 'format').addEventListener('click', () => formatText(bench));
}

export function formatText(bench: Workbench): Promise<void> {
  return bench.rewrite((client, text) => client.call('format', text));
}
