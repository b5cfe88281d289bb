export function all<Found extends HTMLElement = HTMLElement>(selector: string, within: ParentNode = document): Found[] {
  return [...within.querySelectorAll<Found>(selector)];
}

/** Listens once for clicks on all that matches, however many rows a page has. */
export function onClick(selector: string, handle: (element: HTMLElement, event: MouseEvent) => void): void {
  document.addEventListener('click', (event) => {
    const element = event.target instanceof Element ? event.target.closest<HTMLElement>(selector) : null;
    if (element) handle(element, event);
  });
}

/** The URL of a file, given its path from the site's root. */
export function siteUrl(path: string): string {
  return new URL(`${document.documentElement.dataset.root ?? ''}${path}`, location.href).href;
}

export function isFromDisk(): boolean {
  return location.protocol === 'file:';
}

/** The element that a URL's fragment names. */
export function targetOf(hash: string): HTMLElement | null {
  try {
    return document.getElementById(decodeURIComponent(hash.slice(1)));
  } catch {
    return null;
  }
}

/** A count as text, such as "3 results", from the labels that the page has put in an element's data attributes. */
export function countText({ dataset }: HTMLElement, count: number): string {
  return (
    (count === 0 ? dataset.none : count === 1 ? dataset.one : undefined) ??
    dataset.many?.replace('#', String(count)) ??
    ''
  );
}
