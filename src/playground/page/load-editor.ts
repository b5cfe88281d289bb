import { element } from '../browser/dom.js';
import { t } from './text.js';

/** The languages that have a file `editor-<language>.js` of Monaco's own labels. The bundler fills this in. */
declare const EDITOR_LANGUAGES: string[];

type EditorModule = typeof import('../editor/editor.js');

/**
 * Monaco is a file of its own, which the page preloads. Running it takes up the main thread, without which a worker
 * cannot start, so it runs only `after` that. Rejects with a message for the reader.
 */
export async function loadEditor(after: Promise<unknown>): Promise<EditorModule> {
  const style = load('editor.css', (href) => {
    return new Promise((onload, onerror) => {
      document.head.append(Object.assign(element('link', { rel: 'stylesheet', href }), { onload, onerror }));
    });
  });
  const [script] = await Promise.all([loadScript(after), style]);
  return script;
}

async function loadScript(after: Promise<unknown>): Promise<EditorModule> {
  // Monaco reads its own labels as it loads. Without them it speaks English, which is no reason to fail.
  const [language = ''] = document.documentElement.lang.toLowerCase().split('-');
  if (EDITOR_LANGUAGES.includes(language))
    await load(`editor-${language}.js`, (href) => import(href)).catch(() => undefined);
  await after;
  return load('editor.js', (href) => import(href));
}

function load<Loaded>(file: string, request: (href: string) => Promise<Loaded>): Promise<Loaded> {
  return request(new URL(file, import.meta.url).href).catch(() => {
    throw new Error(t.failure.script(file));
  });
}
