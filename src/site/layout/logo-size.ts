import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Project } from '../../guide/model.js';

type Size = { width?: number; height?: number };

const sizes = new WeakMap<Project['settings'], Map<string, Promise<Size>>>();

/** A logo's own size, which lets the header leave room for it before it loads. Empty if the file does not state one. */
export function logoSize({ root, settings }: Project, file: string): Promise<Size> {
  const known = sizes.get(settings) ?? new Map<string, Promise<Size>>();
  const size = known.get(file) ?? measure(join(root, file)).catch(() => ({}));
  sizes.set(settings, known.set(file, size));
  return size;
}

async function measure(path: string): Promise<Size> {
  const { imageMetadata } = await import('astro/assets/utils');
  const { width, height } = await imageMetadata(await readFile(path));
  return { width, height };
}
