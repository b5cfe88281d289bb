export function isDarkTheme(): boolean {
  return document.documentElement.dataset.theme === 'dark';
}

/** Calls back now, and whenever the reader switches between light and dark. */
export function watchTheme(apply: () => void, page: Document = document): void {
  new MutationObserver(apply).observe(page.documentElement, { attributeFilter: ['data-theme'] });
  apply();
}

/** The value of one of the site's design tokens, for libraries that cannot take a CSS variable. */
export function designToken(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** A colour token as `#rrggbb`, however the minifier wrote it. */
export function colourToken(name: string): string {
  return designToken(name).replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3');
}
