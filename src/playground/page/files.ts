import { LIMITS } from '../../fhir/limits.js';
import { decodeText } from '../../formats/decode.js';
import { download, part } from '../browser/dom.js';
import type { Notice } from './notices.js';
import { t } from './text.js';
import type { Loaded, Workbench } from './workbench.js';

/** Opening a file, by the button or by dropping it anywhere, and the two downloads. */
export function mountFiles(bench: Workbench): void {
  const { root } = bench;
  const picker = part<HTMLInputElement>(root, 'file');
  part(root, 'open').addEventListener('click', () => picker.click());
  picker.addEventListener('change', async () => {
    await openFile(bench, picker.files?.[0]);
    picker.value = '';
  });
  acceptDrops(bench);
  mountDownloads(bench);
}

function acceptDrops(bench: Workbench): void {
  const showTarget = (isShown: boolean): boolean => bench.root.toggleAttribute('data-dropping', isShown);
  const onFileDrag = (name: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void): void => {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      handle(event);
    };
    document.addEventListener(name, listener, { capture: true });
  };
  onFileDrag('dragover', () => showTarget(true));
  onFileDrag('dragleave', ({ relatedTarget }) => showTarget(relatedTarget !== null));
  onFileDrag('drop', ({ dataTransfer }) => {
    showTarget(false);
    void openFile(bench, dataTransfer?.files[0]);
  });
}

async function openFile(bench: Workbench, file: File | undefined): Promise<void> {
  if (file) await bench.load(readFile(file, bench.profile));
}

async function readFile(file: File, profile: string | undefined): Promise<Loaded> {
  const refusal = (text: string): Loaded => ({ fault: { text, grade: 'error' } });
  if (file.size > LIMITS.documentBytes) return refusal(t.fileTooLarge(file.name, LIMITS.documentBytes / 2 ** 20));
  const buffer = await file.arrayBuffer().catch(() => undefined);
  if (!buffer) return refusal(t.fileUnreadable(file.name));
  const { text, problems } = decodeText(new Uint8Array(buffer));
  const [problem] = problems;
  if (problem?.severity === 'fatal') return refusal(`${t.fileUnreadable(file.name)} ${problem.message}`);
  const loaded = t.loaded(`\`${file.name}\``);
  const notice: Notice = problem ? { text: `${loaded} ${problem.message}`, grade: 'warning' } : { text: loaded };
  return { text, profile, notice };
}

function mountDownloads(bench: Workbench): void {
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
