import { withoutVersion } from '../../fhir/canonical.js';
import type { OfferedExample } from '../setup.js';
import type { Notice } from './notices.js';
import { t } from './text.js';
import type { Loaded } from './workbench.js';

const TIMEOUT_MS = 60_000;

/** Fetches an example. The chosen profile stays if the example is of it; a notice says why if it cannot be had. */
export async function fetchExample(
  example: OfferedExample,
  chosen: string | undefined,
  notice?: Notice,
): Promise<Loaded> {
  const { slug, title, description, invalidOnPurpose, profiles, undeclared } = example;
  const file = `${slug}.json`;
  const text = await fetch(encodeURIComponent(file), { signal: AbortSignal.timeout(TIMEOUT_MS) })
    .then((response) => (response.ok ? response.text() : undefined))
    .catch(() => undefined);
  if (text === undefined) return { fault: { grade: 'error', text: t.notLoaded(file) } };
  const profile =
    undeclared ?? (chosen !== undefined && profiles.includes(withoutVersion(chosen)) ? chosen : undefined);
  const lesson = invalidOnPurpose ? { text: `${t.invalidExamples}: ${description ?? title}` } : undefined;
  return { text, profile, isProvided: true, example: slug, notice: lesson ?? notice };
}
