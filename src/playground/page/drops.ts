import { messageOf } from '../browser/dom.js';
import type { Workbench } from './workbench.js';

/** Calls back with the files that are dropped anywhere on the page, those in folders included. */
export function acceptDrops(bench: Workbench, take: (files: File[], target: Node | null) => Promise<void>): void {
  const showTarget = (isShown: boolean): boolean => bench.root.toggleAttribute('data-dropping', isShown);
  const onFileDrag = (name: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent) => void): void => {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      handle(event);
    };
    document.addEventListener(name, listener, { capture: true });
  };
  onFileDrag('dragover', () => showTarget(true));
  onFileDrag('dragleave', ({ relatedTarget }) => showTarget(relatedTarget !== null));
  onFileDrag('drop', ({ dataTransfer, target }) => {
    showTarget(false);
    // The items can be read only during the event.
    const items = [...(dataTransfer?.items ?? [])].map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesIn(entry) : (item.getAsFile() ?? []);
    });
    Promise.all(items)
      .then((files) => take(files.flat(), target as Node | null))
      .catch((error: unknown) => bench.notices.show({ text: messageOf(error), grade: 'error' }));
  });
}

/** Each file is named by its path, so that a report can tell it from another of the same name. */
async function filesIn(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // Each call gives some more of the entries, and the last gives none.
  for (let count = -1; count < children.length;) {
    count = children.length;
    children.push(...(await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))));
  }
  const visible = children.filter(({ name }) => !name.startsWith('.')).sort((a, b) => a.name.localeCompare(b.name));
  return (await Promise.all(visible.map(filesIn))).flat();
}
