import { element } from '../browser/dom.js';
import { t } from './text.js';

type EditorModule = typeof import('../editor/editor.js');

/** Monaco is a file of its own, so that the worker can start while it loads. Rejects with a message for the reader. */
export async function loadEditor(): Promise<EditorModule> {
  const style = load('editor.css', (href) => {
    return new Promise((onload, onerror) => {
      document.head.append(Object.assign(element('link', { rel: 'stylesheet', href }), { onload, onerror }));
    });
  });
  const [script] = await Promise.all([loadScript(), style]);
  return script;
}

async function loadScript(): Promise<EditorModule> {
  // Monaco reads its own labels as it loads. Without them it speaks English, which is no reason to fail.
  if (t.editorLabels) await load(t.editorLabels, (href) => import(href)).catch(() => undefined);
  return load('editor.js', (href) => import(href));
}

function load<Loaded>(file: string, request: (href: string) => Promise<Loaded>): Promise<Loaded> {
  return request(new URL(file, import.meta.url).href).catch(() => {
    throw new Error(t.failure.script(file));
  });
}
