// Chooses the answers that a site carries, and splits them into the parts that a browser fetches.
import type { Definitions } from '../../fhir/definitions.js';
import { listed } from '../../fhir/loose-json.js';
import { memorySource, type DefinitionSource } from '../../fhir/source.js';
import type { Resource, ValueSet } from '../../fhir/types.js';
import { externalGap, systemName } from '../../terminology/external-systems.js';
import { licenceNotice } from '../../terminology/notices.js';
import { valueSetKey } from '../../terminology/questions.js';
import {
  groupCodes,
  listedCodes,
  mergeAnswers,
  sortedSet,
  type Answers,
  type RecordedExpansion,
  type RecordedMembership,
} from '../../terminology/recorded/answers.js';
import { answerFromReleases, expandFromReleases } from '../../terminology/recorded/from-releases.js';
import { ANSWERS_TYPE, holdsPublishedAnswers, partUrl, type AnswersPart } from '../../terminology/sources.js';
import { STANDARD_SYSTEMS } from '../../terminology/standard-systems.js';
import { Terminology } from '../../terminology/terminology.js';
import type { Settings } from '../settings/settings.js';
import { neededValueSets, withoutTerminology } from './needs.js';

export type TerminologySettings = NonNullable<Settings['terminology']>;

export const DEFAULT_MAX_CODES = 5000;

/** Works of the US government, which need no licence: vaccine codes, and race and ethnicity. */
const PUBLIC_DOMAIN = ['http://hl7.org/fhir/sid/cvx', 'urn:oid:2.16.840.1.113883.6.238'];

/** Igloo cannot know the licence of every code system, so it takes any that the site does not carry already for licensed. */
export function mayPublish(system: string, { publish = [] }: TerminologySettings, definitions: Definitions): boolean {
  const names = [system, systemName(system)].map((name) => name?.toLowerCase());
  if (publish.some((chosen) => names.includes(chosen.toLowerCase()))) return true;
  if (PUBLIC_DOMAIN.includes(system) || STANDARD_SYSTEMS.has(system)) return true;
  return !externalGap(system) && definitions.find(system, 'CodeSystem')?.entry.content === 'complete';
}

/** For a guide with releases and no lock: the expansions that it needs, and the codes that its value sets list. */
export function answersFromReleases(
  own: Resource[],
  definitions: Definitions,
  limit: number,
  language: string,
): Answers {
  const terminology = new Terminology(definitions);
  const needed = neededValueSets(own, definitions, new Terminology(withoutTerminology(definitions)));
  const includes = own.flatMap((resource) => listed((resource as ValueSet).compose?.include));
  const codes = includes.flatMap(({ system, version, concept }) =>
    listed(concept).map(({ code }) => ({ system, version, code: String(code) })),
  );
  return mergeAnswers([
    ...needed.flatMap((valueSet) => expandFromReleases(valueSet, terminology, { limit, language }) ?? []),
    ...codes.flatMap((question) => answerFromReleases(question, terminology) ?? []),
  ]);
}

export function publishedSource(
  answers: Answers,
  settings: TerminologySettings,
  definitions: Definitions,
): DefinitionSource {
  const isPublished = (system: string | undefined): boolean =>
    system !== undefined && mayPublish(system, settings, definitions);
  const codes = answers.codes.filter(({ system }) => isPublished(system));
  const expansions = answers.expansions.map((one) =>
    publishedPart(one, isPublished, settings.maxCodes ?? DEFAULT_MAX_CODES),
  );
  // With these, the verdict on an example does not wait for a whole expansion to be downloaded.
  const known = new Set(codes.map(({ system, code }) => `${system} ${code}`));
  const shortcuts = answers.expansions.flatMap((expansion) =>
    listedCodes(expansion)
      .filter(({ system, code }) => known.has(`${system} ${code}`))
      .map(({ system, code }): RecordedMembership => ({
        url: expansion.url,
        digest: expansion.digest,
        system,
        code,
        member: true,
      })),
  );
  const memberships = [
    ...shortcuts,
    ...answers.memberships.filter(({ system }) => system === undefined || isPublished(system)),
  ];
  const parts = new Map<string, AnswersPart>();
  const partFor = (url: string): AnswersPart =>
    parts.get(url) ?? (parts.set(url, { resourceType: ANSWERS_TYPE, url }).get(url) as AnswersPart);
  for (const one of codes) (partFor(partUrl('codes', one.system)).codes ??= []).push(one);
  for (const one of memberships) (partFor(partUrl('memberships', valueSetKey(one))).memberships ??= []).push(one);
  for (const one of expansions) partFor(partUrl('expansions', valueSetKey(one))).expansions = [one];
  return memorySource({ name: 'terminology', origin: 'local' }, [...parts.values()]);
}

/** The licence notices of the codes that a guide's site carries. */
export function publishedNotices({ sources }: Definitions): string[] {
  const parts = sources
    .filter(holdsPublishedAnswers)
    .flatMap((source) => source.entries.map((entry) => source.read(entry) as AnswersPart));
  const expansions = parts
    .flatMap((part) => part.expansions ?? [])
    .filter(({ codes }) => Object.keys(codes).length > 0);
  const systems = [
    ...expansions.flatMap(({ codes }) => Object.keys(codes)),
    ...parts.flatMap(({ codes }) => codes?.[0]?.system ?? []),
  ];
  return sortedSet(
    [...systems.map(licenceNotice), ...expansions.map(({ copyright }) => copyright)].filter(
      (notice) => notice !== undefined,
    ),
  );
}

function publishedPart(
  expansion: RecordedExpansion,
  isPublished: (system: string) => boolean,
  limit: number,
): RecordedExpansion {
  const all = listedCodes(expansion);
  const withheld = sortedSet(Object.keys(expansion.codes).filter((system) => !isPublished(system)));
  const allowed = all.filter(({ system }) => !withheld.includes(system));
  const cut = allowed.length > limit && { complete: false, total: expansion.complete ? all.length : expansion.total };
  return {
    ...expansion,
    ...cut,
    withheld: withheld.length > 0 ? withheld : undefined,
    codes: groupCodes(allowed.slice(0, limit)),
  };
}
