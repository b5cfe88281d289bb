import { fill, messageOf, part } from '../browser/dom.js';
import { fileListPath, SERVICE_WORKER, type FileList } from '../offline/file-list.js';
import { fetchFileList, saveCopy, savedCopies, type SavedCopy } from '../offline/saved-copies.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

const SITE_ROOT = new URL('../', import.meta.url);

/** "Use offline": shows the size, and only on the reader's word saves the guide and starts the service worker. */
export function mountOffline(bench: Workbench): void {
  const dialog = part<HTMLDialogElement>(bench.root, 'offline-dialog');
  const [said, save, remove] = [part(dialog, 'said'), part(dialog, 'save'), part(dialog, 'remove')];
  const progress = part<HTMLProgressElement>(dialog, 'progress');
  const listUrl = new URL(fileListPath(encodeURIComponent(bench.setup.guide)), SITE_ROOT).href;
  const ownCopies = async (): Promise<SavedCopy[]> =>
    (await savedCopies(SITE_ROOT)).filter((copy) => copy.listUrl === listUrl);
  let list: FileList | undefined;
  let saving: AbortController | undefined;

  const show = (text: string, offer?: HTMLElement): void => {
    const hadFocus = document.activeElement === save || document.activeElement === remove;
    fill(said, text);
    for (const button of [save, remove]) button.hidden = button !== offer;
    progress.hidden = saving === undefined;
    if (hadFocus) part(dialog, 'close').focus();
  };
  const showState = async (): Promise<void> => {
    // Browsers offer service workers only over HTTPS and on localhost.
    if (!('serviceWorker' in navigator)) return show(t.offline.unsupported);
    if ((await ownCopies()).some(({ isWhole }) => isWhole)) return show(t.offline.saved, remove);
    list = await fetchFileList(listUrl).catch(() => undefined);
    if (!list) return show(t.offline.noList);
    progress.max = list.files.reduce((sum, [, bytes]) => sum + bytes, 0);
    show(t.offline.size(Math.ceil(progress.max / 1e6), list.files.length), save);
  };
  const removeCopies = async (): Promise<void> => {
    for (const { name } of await ownCopies()) await caches.delete(name);
    const registration = await navigator.serviceWorker.getRegistration(SITE_ROOT.href);
    if (registration?.scope === SITE_ROOT.href && (await savedCopies(SITE_ROOT)).length === 0)
      await registration.unregister();
  };

  part(bench.root, 'offline').addEventListener('click', () => {
    dialog.showModal();
    if (saving) return;
    show('');
    showState().catch((error: unknown) => show(t.offline.failed(messageOf(error))));
  });
  save.addEventListener('click', async () => {
    if (!list) return;
    const { signal } = (saving = new AbortController());
    show(t.offline.saving);
    try {
      await useCopy(
        await saveCopy(SITE_ROOT, listUrl, list, { signal, onProgress: (bytes) => (progress.value = bytes) }),
      );
      // A worker that began before the service worker did would go on asking the network.
      bench.client.restart();
      saving = undefined;
      show(t.offline.saved, remove);
    } catch (error) {
      saving?.abort();
      await removeCopies();
      saving = undefined;
      show(t.offline.failed(messageOf(error)));
    }
  });
  remove.addEventListener('click', () => removeCopies().then(showState));
  part(dialog, 'close').addEventListener('click', () => dialog.close());
}

/** Starts the service worker, and has it serve this page from a copy. */
async function useCopy(name: string): Promise<void> {
  const registration = await navigator.serviceWorker.register(new URL(SERVICE_WORKER, SITE_ROOT));
  const worker = registration.active ?? registration.installing ?? registration.waiting;
  while (worker && worker.state !== 'activated') {
    if (worker.state === 'redundant') throw new Error(SERVICE_WORKER);
    await new Promise((resolve) => worker.addEventListener('statechange', resolve, { once: true }));
  }
  const { port1, port2 } = new MessageChannel();
  worker?.postMessage(name, [port2]);
  await new Promise((resolve) => (port1.onmessage = resolve));
}
