import { parseCanonical } from '../fhir/canonical.js';
import { textsOf } from '../fhir/loose-json.js';
import { asJson, isJsonObject, type JsonValue } from '../fhir/types.js';
import { cloneJson } from '../formats/exact-number.js';
import type { Issue } from '../issues/issue.js';
import { isError, verdictOf } from '../issues/verdict.js';
import { createChecker } from '../validator/checker.js';
import { both, type AffectedExample, type Comparison, type GuideVersion, type Pair } from './change.js';

/** Validates the old version's examples with both versions, and keeps what only the new one objects to. */
export function recheckExamples(guides: Pair<GuideVersion>): Pick<Comparison, 'examples' | 'examplesChecked'> {
  const checkers = both(guides, ({ definitions }) => createChecker(definitions));
  const repin = repinner(guides);
  const examples = guides.before.artifacts.filter(({ example }) => example && !example.invalidOnPurpose);
  const affected = examples.flatMap(({ resource, example, slug, title }): AffectedExample[] => {
    const profiles = example?.profiles ?? [];
    const copy = cloneJson(resource);
    repinClaims(asJson(copy), repin);
    const found = checkers.after.check(copy, { profiles: profiles.map(repin), fixes: false }).issues;
    if (verdictOf(found) === 'valid') return [];
    const known = new Set(checkers.before.check(resource, { profiles, fixes: false }).issues.map(identityOf));
    const fresh = found.filter((issue) => !known.has(identityOf(issue)));
    const verdict = verdictOf(fresh);
    if (verdict === 'valid') return [];
    return [{ slug, title, verdict, issues: fresh.filter((issue) => isError(issue) || issue.undecided) }];
  });
  return { examplesChecked: examples.length, examples: affected };
}

/** Leaves out the message, which may name a version. */
function identityOf({ rule, severity, path, source }: Issue): string {
  return [rule, severity, path, source?.elementId, source?.constraintKey].join(' ');
}

/** Points a canonical that is pinned to an old definition at the new one, which is the one to be tried. */
function repinner(guides: Pair<GuideVersion>): (canonical: string) => string {
  const { before, after } = both(
    guides,
    ({ artifacts }) => new Map(artifacts.map(({ resource }) => [asJson(resource).url, asJson(resource).version])),
  );
  return (canonical) => {
    const { url, version } = parseCanonical(canonical);
    return version && before.has(url) && after.has(url) ? [url, ...textsOf(after.get(url))].join('|') : canonical;
  };
}

/** Changes `meta.profile` and `QuestionnaireResponse.questionnaire` in place, in inner resources too. */
function repinClaims(json: JsonValue | undefined, repin: (canonical: string) => string): void {
  if (Array.isArray(json)) for (const item of json) repinClaims(item, repin);
  if (!isJsonObject(json)) return;
  const { meta, questionnaire } = json;
  if (isJsonObject(meta) && Array.isArray(meta.profile)) {
    meta.profile = meta.profile.map((url) => (typeof url === 'string' ? repin(url) : url));
  }
  if (typeof questionnaire === 'string') json.questionnaire = repin(questionnaire);
  repinClaims(Object.values(json) as JsonValue[], repin);
}
