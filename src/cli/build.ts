import { setFlagsFromString } from 'node:v8';
import type { PhaseListener } from '../guide/assemble.js';
import { strictFailures } from '../guide/checks/qa.js';
import { plural } from '../issues/wording.js';
import { buildSite } from '../site/build/build.js';
import type { BuildResult } from '../site/build/draft.js';
import { EXIT } from './exit.js';
import { describeFindings, qaSummary } from './findings.js';
import { Phases } from './phases.js';
import { createColors, seconds, wantsColor } from './terminal.js';

export interface BuildOptions {
  out: string;
  base?: string;
  ig?: string[];
  strict?: boolean;
}

interface Outcome extends BuildResult {
  /** The folder that was written, if one was. */
  written?: string;
  notes?: string[];
}

/**
 * A build runs much code a few times each, so V8's inlining costs more than it wins; and by default the heap may grow to
 * four times what is live. The `build` benchmark times a build with and without these flags.
 */
const V8_FLAGS = ['--no-turbo-inlining', '--heap-growing-percent=60'];

export function build(source: string, { out, base, ig, strict }: BuildOptions): Promise<number> {
  return runBuild({ strict }, async (onPhase) => ({
    ...(await buildSite({ source, out, base, dependencies: ig, onPhase })),
    written: out,
  }));
}

/** Prints the progress and the result of a build or a release, and returns the exit code. */
export async function runBuild(
  { strict }: Pick<BuildOptions, 'strict'>,
  run: (onPhase: PhaseListener) => Promise<Outcome>,
): Promise<number> {
  for (const flag of V8_FLAGS) setFlagsFromString(flag);
  const colors = createColors(wantsColor(process.stdout));
  const phases = new Phases(colors);
  try {
    const { project, pages, written, notes = [] } = await run(phases.onPhase);
    phases.end();

    const failures = strictFailures(project);
    if (failures.length > 0) console.log(['', ...describeFindings(failures, colors)].join('\n'));
    const artifacts = project.guides.flatMap((guide) => guide.artifacts);
    const examples = artifacts.filter(({ example }) => example).length;
    const counts = [
      plural(project.guides.length, 'guide'),
      plural(artifacts.length - examples, 'definition'),
      plural(examples, 'example'),
    ];
    const where = written === undefined ? '' : `, to ${written}`;
    console.log(`\nBuilt ${plural(pages, 'page')} (${counts.join(', ')}) in ${seconds(performance.now())}${where}`);
    console.log([qaSummary(project), ...notes].join('\n'));
    if (!strict || failures.length === 0) return EXIT.fine;
    console.error(
      `--strict: ${plural(failures.length, 'finding')} to fix, or to suppress with a reason in ignoreWarnings.txt.`,
    );
    return EXIT.findings;
  } finally {
    phases.abandon();
  }
}
