import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

/** fhirpath only parses and computes for us (see src/fhirpath/library.ts). These modules call servers or build elements. */
const UNUSED_MODULES =
  /fhirpath.src.(terminologies|additional|sdc-ig-supplements|factory|instance-selector|html-checks)\.js$/;

/** Prose for a search of units by name, which is half of UCUM's table. */
const UNUSED_COLUMNS = ['synonyms_', 'guidance_'];

interface UcumTables {
  units: { config: unknown[]; data: unknown[][] };
}

/** Leaves out of the worker what the engine never asks of fhirpath and its UCUM library. */
export const trimFhirpath: Plugin = {
  name: 'trim-fhirpath',
  setup(bundler) {
    bundler.onLoad({ filter: UNUSED_MODULES }, () => ({ contents: 'module.exports = {};' }));
    bundler.onLoad({ filter: /ucumDefs\.min\.json$/ }, async ({ path }) => {
      const tables = JSON.parse(await readFile(path, 'utf8')) as UcumTables;
      const { config, data } = tables.units;
      for (const column of UNUSED_COLUMNS) for (const row of data) row[config.indexOf(column)] = null;
      return { contents: JSON.stringify(tables), loader: 'json' };
    });
  },
};
