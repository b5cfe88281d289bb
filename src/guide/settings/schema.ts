// The one declaration of igloo.yaml. The check of the file, its type and the JSON Schema for editors all come from it.
import { z } from 'zod/v4';
import { TERMINOLOGY_SETTINGS } from '../terminology/settings.js';
import { SITE_SETTINGS } from './site-settings.js';

export const SETTINGS_VERSION = 1;

/** A new section is one line here. Every setting is optional, and every mapping is a `z.strictObject`. */
export const SETTINGS = z.strictObject({
  version: z.literal(SETTINGS_VERSION).optional().describe('The version of the format of this file.'),
  ...SITE_SETTINGS,
  terminology: TERMINOLOGY_SETTINGS,
});

export function settingsJsonSchema(): object {
  return { title: 'igloo.yaml', ...z.toJSONSchema(SETTINGS, { io: 'input', target: 'draft-7' }) };
}
