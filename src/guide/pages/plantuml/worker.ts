import { serve } from '../blocking-worker.js';
import { BROWSER_GLOBALS } from './browser.js';

interface Engine {
  renderToString(lines: string[], onSuccess: (svg: string) => void, onError: (message: string) => void): void;
}

const PACKAGE = '@plantuml/core';
/** What the engine may ask for and its package holds. It would fetch anything else from the network. */
const PARTS = ['themes.js', 'emoji.js', 'openiconic.js'];

let engine: Promise<Engine> | undefined;

async function loadEngine(): Promise<Engine> {
  // Graphviz looks for its own address when it finds itself outside a browser.
  Object.assign(globalThis, { location: { href: import.meta.url } });
  await import(`${PACKAGE}/viz-global.js`);
  Object.assign(globalThis, BROWSER_GLOBALS, { PLANTUML_STDLIB_LOADER: loadPart });
  return (await import(PACKAGE)) as Engine;
}

function loadPart(name: string, onLoad: () => void, onError: () => void): void {
  if (PARTS.includes(name)) import(`${PACKAGE}/${name}`).then(onLoad, onError);
  else setImmediate(onError);
}

serve(async (lines: string[]): Promise<string> => {
  const { renderToString } = await (engine ??= loadEngine());
  return new Promise((resolve, reject) => renderToString(lines, resolve, reject));
});
