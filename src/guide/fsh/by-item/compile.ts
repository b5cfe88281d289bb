import type { Definitions } from '../../../fhir/definitions.js';
import { hashOf } from '../../cache/memo.js';
import type { Compilation, FshInput } from '../compilation.js';
import { runSushi } from '../sushi.js';
import { ItemExporter } from './item-exporter.js';
import type { ItemRecords } from './item-record.js';
import { withOverrides } from './overrides.js';
import { shortcuts } from './shortcuts.js';
import { readTank } from './syntax-trees.js';
import type { RecordingTank } from './tank.js';

export interface ItemCompilation {
  compilation: Compilation;
  records: ItemRecords;
  /** The items that could not be restored, as `kind name`. */
  exported: string[];
}

/** The same result as `runSushi`, from SUSHI's export of only those items that their earlier records do not settle. */
export function compileByItem(input: FshInput, definitions: Definitions, earlier?: ItemRecords): ItemCompilation {
  const hashes = new Map(input.files.map(({ name, text }) => [name, hashOf([text])]));
  let records: ItemRecords = { items: {}, parents: '', standIns: [] };
  let exported: string[] = [];
  let isSound = true;
  const compilation = withOverrides(shortcuts(), () =>
    runSushi(input, definitions, {
      readTank,
      exportTank(tank, packages) {
        const parents = hashOf(packages.adjustments);
        const kept = earlier?.parents === parents ? earlier : undefined;
        const exporter = new ItemExporter({
          tank: tank as RecordingTank,
          packages,
          recordOf: (key) => kept?.items[key],
          hashOfFile: (name) => hashes.get(name) ?? '',
        });
        const output = exporter.run();
        records = { items: exporter.records, parents, standIns: [...packages.standInExtensions] };
        exported = exporter.exported;
        // A stand-in that one item caused is found by all that come after it, which their records do not show.
        isSound = !kept || (!exporter.hasNewCircle && kept.standIns.join() === records.standIns.join());
        return output;
      },
    }),
  );
  return isSound ? { compilation, records, exported } : compileByItem(input, definitions);
}
