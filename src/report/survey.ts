// Combines the surveys of batches into one report. It keeps only counts and samples, so that only the index of
// references grows with the data.
import type { Definitions } from '../fhir/definitions.js';
import type { Verdict } from '../issues/verdict.js';
import { kindOf, mergeCauses, type Cause, type CauseKind } from './causes.js';
import { addCounts, emptyCounts, verdictOfRun, type Counts } from './counts.js';
import { mergeCoverage, type ProfileCoverage } from './coverage.js';
import { leavesUndecided, type Omission } from './inputs/batch.js';
import { ReferenceIndex, type ReferenceSummary } from './reference-index.js';
import type { BatchSurvey, VerdictRow } from './survey-batch.js';

/** Plain data, from which the terminal's summary and the HTML are both written. */
export interface DataSetReport {
  verdict: Verdict;
  fhirVersion: string;
  /** The guides and packages that were loaded, beyond FHIR itself. */
  guides: string[];
  files: number;
  counts: Counts;
  /** By type. */
  verdicts: VerdictRow[];
  /** Sorted by the number of resources, except that causes which leave verdicts incomplete come first. */
  causes: Record<CauseKind, Cause[]>;
  coverage: ProfileCoverage[];
  references: ReferenceSummary;
  omissions: Omission[];
  missingDependencies: readonly string[];
  suppressed: { reason: string; count: number }[];
}

export class Survey {
  readonly counts = emptyCounts();
  private readonly verdicts = new Map<string, VerdictRow>();
  private readonly causes = new Map<string, Cause>();
  private readonly coverage = new Map<string, ProfileCoverage>();
  private readonly suppressed = new Map<string, number>();
  private readonly omissions = new Map<string, Omission>();
  private readonly references: ReferenceIndex;
  private files = 0;
  private lastFile?: string;

  constructor(private readonly definitions: Definitions) {
    this.references = new ReferenceIndex(definitions);
  }

  /** Batches must be added in input order, so that the report is the same however the threads divided the work. */
  add({ file, counts, verdicts, causes, coverage, references, suppressed, omission }: BatchSurvey): void {
    if (counts.resources > 0 && file !== this.lastFile) [this.files, this.lastFile] = [this.files + 1, file];
    addCounts(this.counts, counts);
    for (const [key, row] of verdicts) {
      const known = this.verdicts.get(key);
      if (known) addCounts(known, row, ['valid', 'incomplete', 'invalid', 'matched']);
      else this.verdicts.set(key, row);
      if (known) known.why ??= row.why;
    }
    mergeCauses(this.causes, causes);
    mergeCoverage(this.coverage, coverage);
    this.references.add(references);
    for (const [reason, count] of suppressed) this.suppressed.set(reason, (this.suppressed.get(reason) ?? 0) + count);
    if (!omission) return;
    this.omissions.set(`${omission.kind} ${omission.file}`, omission);
    if (leavesUndecided(omission)) this.counts.skipped++;
  }

  finish(): DataSetReport {
    const { fhirVersion, sources, missingDependencies } = this.definitions;
    const causes: DataSetReport['causes'] = { errors: [], warnings: [], notes: [], unchecked: [] };
    const byWeight = (a: Cause, b: Cause): number =>
      Number(b.undecided) - Number(a.undecided) || b.resources - a.resources;
    for (const cause of [...this.causes.values()].sort(byWeight)) causes[kindOf(cause)].push(cause);
    const verdicts = [...this.verdicts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, row]) => row);
    const guides = sources
      .filter(({ origin, entries }) => origin !== 'bundled' && entries.length > 0)
      .map(({ name, packageId = name, version }) => (version ? `${packageId}#${version}` : packageId));
    return {
      verdict: verdictOfRun(this.counts),
      fhirVersion,
      guides,
      files: this.files,
      counts: this.counts,
      verdicts,
      causes,
      coverage: [...this.coverage.values()]
        .filter(({ elements }) => elements.length > 0)
        .sort((a, b) => b.resources - a.resources),
      references: this.references.summarise([...new Set(verdicts.map(({ type }) => type))]),
      omissions: [...this.omissions.values()],
      missingDependencies,
      suppressed: [...this.suppressed].map(([reason, count]) => ({ reason, count })),
    };
  }
}
