import { strictFailures } from '../guide/checks/qa.js';
import { buildSite } from '../site/build/build.js';
import { plural } from '../issues/wording.js';
import { EXIT } from './exit.js';
import { describeFindings, qaSummary } from './findings.js';
import { Phases } from './phases.js';
import { createColors, seconds, wantsColor } from './terminal.js';

export interface BuildOptions {
  out: string;
  base: string;
  ig?: string[];
  strict?: boolean;
}

export async function build(source: string, { out, base, ig, strict }: BuildOptions): Promise<number> {
  const colors = createColors(wantsColor(process.stdout));
  const phases = new Phases(colors);
  try {
    const { project, pages } = await buildSite({ source, out, base, dependencies: ig, onPhase: phases.onPhase });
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
    console.log(`\nBuilt ${plural(pages, 'page')} (${counts.join(', ')}) in ${seconds(performance.now())}, to ${out}`);
    console.log(qaSummary(project));
    if (!strict || failures.length === 0) return EXIT.fine;
    console.error(
      `--strict: ${plural(failures.length, 'finding')} to fix, or to suppress with a reason in ignoreWarnings.txt.`,
    );
    return EXIT.findings;
  } finally {
    phases.abandon();
  }
}
