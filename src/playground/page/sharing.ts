import { fill, part } from '../browser/dom.js';
import { PLAYGROUND_PAGE } from '../links.js';
import { readShareFragment, SHARE_LIMIT_BYTES, writeShareFragment } from '../share-link.js';
import { t } from './text.js';
import type { Loaded } from './replacement.js';
import type { Workbench } from './workbench.js';

/** The dialog that makes a link, once the reader has been told what it holds. The link never enters this tab's history. */
export function mountSharing(bench: Workbench): void {
  const dialog = part<HTMLDialogElement>(bench.root, 'share-dialog');
  const link = part<HTMLInputElement>(dialog, 'link');
  const [create, result, said] = [part(dialog, 'create'), part(dialog, 'result'), part(dialog, 'said')];
  const omitted = part(dialog, 'omitted');
  const showLink = (href: string): void => {
    link.value = href;
    result.hidden = href === '';
    create.hidden = href !== '';
    fill(said);
    fill(omitted);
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
    const { fragment, leftOut } = await fragmentOf(bench);
    if (fragment === undefined) return fill(said, t.share.tooLong);
    showLink(new URL(PLAYGROUND_PAGE + fragment, guideFolderIn(bench.additions.release?.url)).href);
    fill(omitted, leftOut.length > 0 && t.share.leftOut(leftOut.join(', ')));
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

/** Leaves out the largest added files, one by one, until the link is short enough. */
async function fragmentOf({
  editor,
  profile,
  additions,
}: Workbench): Promise<{ fragment?: string; leftOut: string[] }> {
  const { text } = additions.current;
  const all = additions.current.files
    .filter(({ id }) => !additions.result.files.some((added) => added.id === id && added.refusal))
    .map(({ file }) => file)
    .sort((a, b) => a.size - b.size);
  const files = await Promise.all(
    all
      .filter(({ size }) => size < SHARE_LIMIT_BYTES)
      .map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
  );
  for (;;) {
    const definitions = text.trim() !== '' || files.length > 0 ? { text, files } : undefined;
    const fragment = writeShareFragment({ text: editor.text, profile, definitions });
    if (fragment !== undefined || !files.pop())
      return { fragment, leftOut: all.slice(files.length).map(({ name }) => name) };
  }
}

/** The address of this guide's folder, in this release or in another. */
function guideFolderIn(release: string | undefined): URL {
  const [siteRoot, here] = [new URL('../', import.meta.url), new URL('.', location.href)];
  return release ? new URL(`./${here.pathname.slice(siteRoot.pathname.length)}`, release) : here;
}

export function sharedInAddress(): Loaded | undefined {
  const shared = readShareFragment(location.hash);
  if (shared && 'fault' in shared) return { fault: { text: t.share.fault[shared.fault], grade: 'error' } };
  return shared && { ...shared, isProvided: true, fragment: location.hash, notice: { text: t.share.opened } };
}
