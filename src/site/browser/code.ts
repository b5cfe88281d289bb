import { all, isFromDisk, onClick, siteUrl } from './dom.js';

const CONFIRMATION_MS = 1600;

export function setUpCode(): void {
  onClick('[data-copy]', (button) => void copy(button));
  // From disk, a browser allows neither the request for a file nor the highlighter's module.
  if (isFromDisk()) return;
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      void highlight(target as HTMLElement);
    }
  });
  for (const code of all('code[data-highlight]')) void showWhole(code).then(() => observer.observe(code));
}

/** Replaces an abridged source with its download. If that fails, the abridged one stays, with its note. */
async function showWhole(code: HTMLElement): Promise<void> {
  if (!code.dataset.whole) return;
  const text = await fetch(code.dataset.whole)
    .then((response) => (response.ok ? response.text() : undefined))
    .catch(() => undefined);
  if (text === undefined) return;
  code.textContent = text.trimEnd();
  code.closest('.code-block')?.querySelector('.code-note')?.remove();
}

async function copy(button: HTMLElement): Promise<void> {
  const code = button.parentElement?.querySelector('code');
  try {
    await navigator.clipboard.writeText(button.dataset.copy || (code?.textContent ?? ''));
  } catch {
    // There is no clipboard on a page served without TLS; select the text for the reader to copy.
    if (code) getSelection()?.selectAllChildren(code);
    return;
  }
  button.ariaLabel = document.body.dataset.copied ?? null;
  button.classList.add('copied');
  setTimeout(() => {
    button.ariaLabel = button.title;
    button.classList.remove('copied');
  }, CONFIRMATION_MS);
}

async function highlight(code: HTMLElement): Promise<void> {
  const url = siteUrl('_igloo/highlight/highlight.js');
  const { highlightInPlace } = (await import(url)) as typeof import('./highlight.js');
  highlightInPlace(code);
}
