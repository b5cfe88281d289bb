import type { Project } from '../guide/model.js';
import { strictFailures } from '../guide/checks/qa.js';
import { devSite } from '../site/build/dev.js';
import { describeFindings, qaSummary } from './findings.js';
import { createColors, wantsColor } from './terminal.js';

export interface DevOptions {
  ig?: string[];
  port: number;
}

export async function dev(source: string, { ig, port }: DevOptions): Promise<void> {
  const colors = createColors(wantsColor(process.stdout));
  const report = (result: Project | Error): void => {
    if (result instanceof Error) console.error(`error: ${result.message}`);
    else console.log([...describeFindings(strictFailures(result), colors), qaSummary(result)].join('\n'));
  };
  console.log(`Reading ${source}…`);
  const { url, project } = await devSite({ source, dependencies: ig, port, onReload: report });
  report(project);
  console.log(`Serving at ${colors.cyan(url)} (Ctrl+C to stop)`);
}
