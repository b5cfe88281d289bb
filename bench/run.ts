// Usage: npm run bench -- [name…] [--guide FOLDER]. The figures and their method are in docs/performance.md.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { browser } from './browser.js';
import { build, buildScaling } from './build.js';
import { fsh } from './fsh.js';
import { matching } from './match.js';
import type { Bench, Row } from './measure.js';
import { bundleScaling, ndjsonScaling } from './scaling.js';
import { slicedDocument, slicingGrowth } from './slicing.js';
import { startUp } from './start-up.js';
import { terminologyRelease } from './terminology.js';
import { bulkExport, firstRun, throughput } from './throughput.js';

const BENCHMARKS = new Map<string, (bench: Bench) => Promise<Row[]>>([
  ['start-up', startUp],
  ['first-run', firstRun],
  // Before the Bundles, after which V8 allocates for long-lived objects and small resources take longer.
  ['throughput', throughput],
  ['bulk-export', bulkExport],
  ['sliced-document', slicedDocument],
  ['slicing-growth', slicingGrowth],
  ['bundle', bundleScaling],
  ['build', build],
  ['fsh', fsh],
  ['browser', browser],
  ['ndjson', ndjsonScaling],
  ['match', matching],
  ['large-guide', buildScaling],
  ['terminology', terminologyRelease],
]);

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { guide: { type: 'string', default: '../shared/us-core' }, 'fsh-guide': { type: 'string' } },
});
const unknown = positionals.find((name) => !BENCHMARKS.has(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${[...BENCHMARKS.keys()].join(', ')}.`);
  process.exit(2);
}

const bench: Bench = {
  scratch: mkdtempSync(join(tmpdir(), 'igloo-bench-')),
  guide: existsSync(values.guide) ? resolve(values.guide) : undefined,
  fshGuide: values['fsh-guide'] && resolve(values['fsh-guide']),
};
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
try {
  for (const [name, measure] of BENCHMARKS) {
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    console.log(`\n${name}`);
    for (const [what, result] of await measure(bench)) console.log(`  ${what.padEnd(48)} ${result}`);
  }
} finally {
  rmSync(bench.scratch, { recursive: true, force: true });
}
