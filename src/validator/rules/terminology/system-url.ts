import { distance } from 'fastest-levenshtein';
import { BoundedCache } from '../../../fhir/bounded-cache.js';
import { withoutVersion } from '../../../fhir/canonical.js';
import type { Definitions } from '../../../fhir/definitions.js';
import { isSupplement } from '../../../terminology/code-systems.js';
import {
  EXTERNAL_SYSTEM_URLS,
  externalGap,
  LOINC,
  RX_NORM,
  SNOMED_CT,
  URLS_BY_OID,
} from '../../../terminology/external-systems.js';
import { STANDARD_SYSTEMS } from '../../../terminology/standard-systems.js';
import { UCUM } from '../../../terminology/ucum.js';
import type { RuleContext } from '../../context.js';
import { isAbsoluteUri } from '../../restful-url.js';
import { didYouMean, quote } from '../../../issues/wording.js';

/** What is wrong with a URL that is given as a code system's. */
export interface SystemFault {
  message: string;
  /** False if the URL only resembles that of another code system. */
  isCertain: boolean;
  /** It is a web page or a variant of a well-known URL. HL7's validator makes that an error only on an unbound Coding. */
  isWrongName?: boolean;
  suggestion?: string;
}

const WELL_KNOWN = [...EXTERNAL_SYSTEM_URLS, ...STANDARD_SYSTEMS.keys()];
/** Nothing under these URLs is a code system of its own: an edition of SNOMED CT goes in `version`. */
const WITHOUT_SUBSYSTEMS = [SNOMED_CT, LOINC, UCUM, RX_NORM];
const SPECIFICATION_PAGE = /^https?:\/\/(build\.fhir\.org|(www\.)?hl7\.org\/fhir.*\.html$)/;
const urlsByBareForm = new WeakMap<Definitions, Map<string, string>>();
const faults = new WeakMap<Definitions, BoundedCache<SystemFault | null>>();

/** Coding.system must be the absolute URL of a code system, never that of a value set (terminologies.html#system). */
export function systemFault(url: string, context: RuleContext): SystemFault | undefined {
  let known = faults.get(context.definitions);
  if (!known) faults.set(context.definitions, (known = new BoundedCache()));
  const fault = known.get(url);
  return (fault === undefined ? known.keep(url, findFault(url, context) ?? null) : fault) ?? undefined;
}

function findFault(url: string, context: RuleContext): SystemFault | undefined {
  const { definitions, terminology } = context;
  if (STANDARD_SYSTEMS.has(url) || externalGap(url)) return undefined;
  const fault = (isCertain: boolean, what: string, suggestion?: string): SystemFault => ({
    message: `The system ${quote(url)} ${what}.${didYouMean(suggestion)}`,
    isCertain,
    suggestion,
  });
  if (!isAbsoluteUri(url))
    return fault(true, 'is not an absolute URL, which a code system always has', similarSystem(url, definitions));
  const entry = definitions.find(url, 'CodeSystem')?.entry;
  if (entry && isSupplement(entry)) {
    return fault(
      true,
      'is a supplement, which adds to the codes of another system and has none of its own',
      entry.supplements?.split('|')[0],
    );
  }
  if (entry && !url.includes('|')) return undefined;
  if (definitions.find(url, 'ValueSet')) {
    const systems = new Set(terminology.valueSet(url).edition.includes.map(({ system }) => system));
    return fault(
      true,
      'is a value set, where the code system that defines the code is expected',
      systems.size === 1 ? [...systems][0] : undefined,
    );
  }
  if (url.includes('|')) return fault(false, 'holds a version, which belongs in `version`', url.split('|')[0]);
  const suggestion = similarSystem(url, definitions);
  if (SPECIFICATION_PAGE.test(url)) {
    return {
      ...fault(false, 'is the address of a web page, not the URL of a code system', suggestion),
      isWrongName: true,
    };
  }
  const meant = WITHOUT_SUBSYSTEMS.find(
    (system) => url.startsWith(system) || url === system.replace('http:', 'https:'),
  );
  if (meant) return { ...fault(false, 'is not how FHIR names that code system', meant), isWrongName: true };
  return suggestion === undefined
    ? undefined
    : fault(false, 'is not a known code system, so its codes are not checked', suggestion);
}

/** The known URL that this one differs from by one character, or that it had in an earlier release. */
function similarSystem(url: string, definitions: Definitions): string | undefined {
  if (url.startsWith('urn:oid:')) return URLS_BY_OID.get(url);
  const known = knownUrls(definitions);
  const bare = bareUrl(url);
  const moved = bare.replace(
    /^hl7\.org\/fhir\/(v[23]\/)?/,
    (_, family = '') => `terminology.hl7.org/codesystem/${family.replace('/', '-')}`,
  );
  const same = known.get(bare) ?? known.get(moved);
  if (same) return same;
  // One edit leaves either the start or the end as it is, which is much quicker to test than the distance. Many URLs
  // share their first half, so the start is the long part.
  const [start, end] = [bare.slice(0, -4), bare.slice(-4)];
  for (const form of known.keys()) {
    if (Math.abs(form.length - bare.length) > 1 || !(form.endsWith(end) || form.startsWith(start))) continue;
    if (distance(form, bare) > 1) continue;
    // URLs that differ in a digit name different systems, such as two editions of ICD.
    if (form.replace(/\D/g, '') === bare.replace(/\D/g, '')) return known.get(form);
  }
  return undefined;
}

function knownUrls(definitions: Definitions): Map<string, string> {
  let known = urlsByBareForm.get(definitions);
  if (!known) {
    const urls = [...definitions.list('CodeSystem').flatMap(({ entry }) => entry.url ?? []), ...WELL_KNOWN];
    // R4 defines a few v2 tables with a version in the URL, which no coding may use.
    urlsByBareForm.set(definitions, (known = new Map(urls.map((url) => [bareUrl(url), withoutVersion(url)]))));
  }
  return known;
}

function bareUrl(url: string): string {
  return url.toLowerCase().replace(/^(https?:\/\/)?(www\.)?|(\/|\.html)$/g, '');
}
