import { z } from 'zod/v4';
import { text, webAddress } from '../settings/values.js';

const WHOLE_NUMBER = { error: 'a whole number from 1 to 100000' };

export const TERMINOLOGY_SETTINGS = z
  .strictObject({
    releases: z
      .array(text)
      .optional()
      .describe('Releases of SNOMED CT or LOINC, each a zip or a folder, as paths from this file.'),
    server: webAddress
      .optional()
      .describe('The terminology server that `igloo terminology` asks when --tx names none.'),
    publish: z
      .array(text)
      .optional()
      .describe('The code systems whose codes the site may carry, by URL or by a name such as `SNOMED CT` or `LOINC`.'),
    maxCodes: z
      .int(WHOLE_NUMBER)
      .min(1, WHOLE_NUMBER)
      .max(100_000, WHOLE_NUMBER)
      .optional()
      .describe('The most codes that the site carries for one value set. The default is 5000.'),
    playgroundServer: webAddress
      .optional()
      .describe('A terminology server to which a reader of the playground may choose to send unchecked codes.'),
  })
  .optional()
  .describe('How codes that Igloo does not bundle are checked and published.');
