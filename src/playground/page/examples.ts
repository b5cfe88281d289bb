import { withoutVersion } from '../../fhir/canonical.js';
import { modelInstanceFile } from '../definitions/catalogue.js';
import type { OfferedExample, Setup } from '../setup.js';
import type { Notice } from './notices.js';
import { t } from './text.js';
import type { Loaded } from './replacement.js';

const TIMEOUT_MS = 60_000;

/** Fetches an example. The chosen profile stays if the example is of it; a notice says why if it cannot be had. */
export async function fetchExample(
  { guide }: Setup,
  example: OfferedExample,
  chosen: string | undefined,
  notice?: Notice,
): Promise<Loaded> {
  const { slug, title, description, invalidOnPurpose, profiles, undeclared, isModelInstance, settings } = example;
  const file = `${slug}.json`;
  const address = isModelInstance
    ? new URL(modelInstanceFile(encodeURIComponent(guide), encodeURIComponent(slug)), import.meta.url)
    : encodeURIComponent(file);
  const text = await fetch(address, { signal: AbortSignal.timeout(TIMEOUT_MS) })
    .then((response) => (response.ok ? response.text() : undefined))
    .catch(() => undefined);
  if (text === undefined) return { fault: { grade: 'error', text: t.notLoaded(file) } };
  const profile =
    undeclared ?? (chosen !== undefined && profiles.includes(withoutVersion(chosen)) ? chosen : undefined);
  const lesson = invalidOnPurpose ? { text: `${t.invalidExamples}: ${description ?? title}` } : undefined;
  const asExample = { ...settings, allowExampleUrls: true };
  const hasOwnProfile = profile !== chosen;
  return { text, profile, hasOwnProfile, isProvided: true, example: slug, asExample, notice: lesson ?? notice };
}
