// The files and folders that show a folder to be a guide. Every command asks here, so that they all agree.
// This module imports nothing of the loader's, because `igloo validate` reads it at every start.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The names that SUSHI accepts for its configuration, in the order in which it tries them. */
export const SUSHI_CONFIG_NAMES = ['sushi-config.yaml', 'sushi-config.yml'];

export const PUBLISHER_PAGE_FOLDERS = ['input/pagecontent', 'input/pages', 'input/intro-notes'];

const PUBLISHER_MARKS = ['ig.ini', ...SUSHI_CONFIG_NAMES, 'input/fsh', 'input/resources', ...PUBLISHER_PAGE_FOLDERS];
const IGLOO_MARKS = ['profiles', 'igloo.yaml'];

/** Whether a folder is laid out for the IG Publisher or for SUSHI. */
export function isPublisherGuide(folder: string): boolean {
  return PUBLISHER_MARKS.some((mark) => existsSync(join(folder, mark)));
}

/** Whether a folder holds a guide's sources in either layout, and is not just a folder of resources. */
export function isGuideFolder(folder: string): boolean {
  return isPublisherGuide(folder) || IGLOO_MARKS.some((mark) => existsSync(join(folder, mark)));
}

export function isSushiConfig(path: string): boolean {
  return SUSHI_CONFIG_NAMES.includes(path.slice(path.lastIndexOf('/') + 1));
}
