// Runs before the first paint, so that the page never flashes in the other theme.
{
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const apply = () => {
    let chosen = null;
    try {
      chosen = localStorage.getItem('igloo-theme');
    } catch {
      // Storage is blocked: follow the system.
    }
    root.dataset.theme = chosen ?? (system.matches ? 'dark' : 'light');
  };
  apply();
  root.classList.add('js');
  system.addEventListener('change', apply);
  // A playground in a frame, and other tabs, follow the toggle.
  addEventListener('storage', apply);

  // The fonts are preloaded from here and not from the page, because from disk a browser refuses and logs an error.
  const script = /** @type {HTMLScriptElement} */ (document.currentScript);
  const isFromDisk = location.protocol === 'file:';
  root.classList.toggle('disk', isFromDisk);
  for (const font of isFromDisk ? [] : (script.dataset.fonts?.split(' ') ?? [])) {
    const link = { rel: 'preload', as: 'font', crossOrigin: '', href: new URL(font, script.src).href };
    document.head.append(Object.assign(document.createElement('link'), link));
  }
}
