import { fill, part } from '../browser/dom.js';
import { PLAYGROUND_PAGE } from '../links.js';
import { readShareFragment, writeShareFragment } from '../share-link.js';
import { t } from './text.js';
import type { Loaded, Workbench } from './workbench.js';

/** The dialog that makes a link, once the reader has been told what it holds. The link never enters this tab's history. */
export function mountSharing(bench: Workbench): void {
  const dialog = part<HTMLDialogElement>(bench.root, 'share-dialog');
  const link = part<HTMLInputElement>(dialog, 'link');
  const [create, result, said] = [part(dialog, 'create'), part(dialog, 'result'), part(dialog, 'said')];
  const showLink = (href: string): void => {
    link.value = href;
    result.hidden = href === '';
    create.hidden = href !== '';
    fill(said);
  };
  const copy = async (): Promise<void> => {
    link.focus();
    link.select();
    try {
      await navigator.clipboard.writeText(link.value);
      fill(said, t.share.copied);
    } catch {
      fill(said, t.share.copyByHand);
    }
  };
  part(bench.root, 'share').addEventListener('click', () => {
    showLink('');
    dialog.showModal();
  });
  create.addEventListener('click', async () => {
    const fragment = writeShareFragment({ text: bench.editor.text, profile: bench.profile });
    if (fragment === undefined) return fill(said, t.share.tooLong);
    showLink(new URL(PLAYGROUND_PAGE + fragment, location.href).href);
    await copy();
  });
  part(dialog, 'copy').addEventListener('click', copy);
  part(dialog, 'close').addEventListener('click', () => dialog.close());
  addEventListener('hashchange', () => {
    const shared = sharedInAddress();
    if (shared && 'fault' in shared) bench.notices.show(shared.fault);
    else if (shared) bench.replace(shared);
  });
}

export function sharedInAddress(): Loaded | undefined {
  const shared = readShareFragment(location.hash);
  if (shared && 'fault' in shared) return { fault: { text: t.share.fault[shared.fault], grade: 'error' } };
  return shared && { ...shared, isProvided: true, fragment: location.hash, notice: { text: t.share.opened } };
}
