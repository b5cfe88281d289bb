import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { compareGuides, isBreaking } from '../compare/compare.js';
import { openGuide } from '../guide/assemble.js';
import { GuidePool } from '../guide/dependencies/guide-pool.js';
import type { Guide } from '../guide/model.js';
import { readLayout } from '../guide/sources/layout.js';
import { isError } from '../issues/verdict.js';
import { jsonReport, textReport } from './diff-report.js';
import { EXIT, UsageError } from './exit.js';
import { createColors, placeOf, printable, wantsColor } from './terminal.js';

export interface DiffOptions {
  format: 'text' | 'json';
  ig?: string[];
  strict?: boolean;
}

export async function diff(older: string, newer: string, { format, ig = [], strict }: DiffOptions): Promise<number> {
  const [before, after] = [await readGuide(older, ig), await readGuide(newer, ig)];
  const comparison = compareGuides(before, after);
  const colors = createColors(wantsColor(process.stdout));
  const code = strict && isBreaking(comparison) ? EXIT.findings : EXIT.fine;
  // Set before writing, so that it stands even if the reader closes the pipe.
  process.exitCode = code;
  console.log(format === 'json' ? jsonReport(comparison) : textReport(comparison, colors));
  return code;
}

/** Reads a guide's definitions and examples as `igloo build` does, without its pages or QA. */
async function readGuide(source: string, dependencies: string[]): Promise<Guide> {
  if (!existsSync(source)) throw new UsageError(`${source} does not exist. Give a package (.tgz) or a guide's folder.`);
  const [first, ...others] = (await readLayout(resolve(source))).guides;
  if (!first || others.length > 0) {
    throw new UsageError(`${source} must hold one guide. Of several, name one folder under profiles/.`);
  }
  const opened = openGuide(first);
  const pool = new GuidePool([opened], () => {});
  for (const dependency of dependencies) await pool.supply(dependency);
  const { guide } = await pool.assemble(opened);
  // A definition that could not be read shows as added or removed, so its cause must be told.
  for (const finding of guide.findings.filter(isError)) {
    console.error(`warning: ${printable(source)}: ${placeOf(finding)}: ${printable(finding.message)}`);
  }
  if (guide.artifacts.length === 0) throw new UsageError(`${source} holds no FHIR resources to compare.`);
  return guide;
}
