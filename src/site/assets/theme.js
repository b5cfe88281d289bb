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
}
