import { isMap, isScalar, isSeq, parseDocument } from 'yaml';
import type { z } from 'zod/v4';
import type { Place } from '../model.js';
import { placeAt, type SourceText } from '../sources/files.js';
import type { SETTINGS } from './schema.js';

export const SETTINGS_FILE = 'igloo.yaml';

/** What igloo.yaml says, without the settings that were refused. */
export type Settings = z.output<typeof SETTINGS> & {
  source?: SourceText;
  /** The logos, fonts and styles that the site must publish, as paths from the project's root. */
  files?: string[];
};

/** The keys and list positions that lead to a setting, such as `['links', 'header', 0]`. */
export type SettingPath = readonly PropertyKey[];

/** Where a setting is written, or else the nearest setting that encloses it. */
export function locateSetting({ source }: Pick<Settings, 'source'>, path: SettingPath): Place {
  if (!source) return { file: SETTINGS_FILE };
  let node: unknown = parseDocument(source.text, { uniqueKeys: false }).contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.findLast(({ key }) => String(key) === String(step)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const marker = pair ? pair.key : node;
    if (isScalar(marker) || isMap(marker)) offset = marker.range?.[0] ?? offset;
  }
  return placeAt(source, offset);
}

/** `links.header[0].url` */
export function settingName(path: SettingPath): string {
  return path
    .map((step, index) => (typeof step === 'number' ? `[${step}]` : (index ? '.' : '') + String(step)))
    .join('');
}
