import type { Definitions } from '../../../fhir/definitions.js';
import { closest } from '../../../fhir/suggest.js';
import { BoundedCache } from '../../../terminology/bounded-cache.js';
import { EXTERNAL_SYSTEM_URLS, externalGap } from '../../../terminology/external-systems.js';
import { STANDARD_SYSTEMS } from '../../../terminology/standard-systems.js';
import type { RuleContext } from '../../context.js';
import { isAbsoluteUri } from '../../restful-url.js';
import { didYouMean, quote } from '../../wording.js';

/** What is wrong with a URL that is given as a code system's. */
export interface SystemFault {
  message: string;
  /** Otherwise it only resembles another's URL. */
  isCertain: boolean;
  suggestion?: string;
}

const WELL_KNOWN = [...EXTERNAL_SYSTEM_URLS, ...STANDARD_SYSTEMS.keys()];
const faults = new WeakMap<Definitions, BoundedCache<SystemFault | null>>();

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
    return fault(true, 'is not an absolute URL, which a code system always has', resembled(url, definitions));
  const entry = definitions.find(url, 'CodeSystem')?.entry;
  if (entry?.content === 'supplement') {
    return fault(
      true,
      'is a supplement, which adds to the codes of another system and has none of its own',
      entry.supplements?.split('|')[0],
    );
  }
  if (entry && !url.includes('|')) return undefined;
  if (definitions.find(url, 'ValueSet')) {
    const systems = new Set(terminology.valueSet(url).edition?.includes.map(({ system }) => system));
    return fault(
      true,
      'is a value set, where the code system that defines the code is expected',
      systems.size === 1 ? [...systems][0] : undefined,
    );
  }
  if (url.includes('|')) return fault(false, 'holds a version, which belongs in `version`', url.split('|')[0]);
  const suggestion = resembled(url, definitions);
  return suggestion === undefined
    ? undefined
    : fault(false, 'is not a known code system, so its codes are not checked', suggestion);
}

/** The known URL that this one differs from by a slip, or that it had in an earlier release. */
function resembled(url: string, definitions: Definitions): string | undefined {
  const known = [...WELL_KNOWN, ...definitions.list('CodeSystem').flatMap(({ entry }) => entry.url ?? [])];
  const bare = bareUrl(url);
  const moved = bare.replace(
    /^hl7\.org\/fhir\/(?:(v[23])\/)?/,
    (_, family?: string) => `terminology.hl7.org/codesystem/${family ? `${family}-` : ''}`,
  );
  const same = known.find((other) => bareUrl(other) === bare) ?? known.find((other) => bareUrl(other) === moved);
  const near = same ?? closest(url, known);
  // URLs that differ in their digits are siblings, such as two OIDs or two editions of ICD.
  return near && (same || near.replace(/\D/g, '') === url.replace(/\D/g, '')) ? near : undefined;
}

function bareUrl(url: string): string {
  return url.toLowerCase().replace(/^(https?:\/\/)?(www\.)?|(\/|\.html)$/g, '');
}
