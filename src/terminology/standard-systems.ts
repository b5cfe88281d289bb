import { BoundedCache } from '../fhir/bounded-cache.js';
import { unknown } from './answer.js';
import { newConcept, type Concept, type KnownSystem, type Lookup } from './concept.js';
import { areaConcepts, countryConcepts, currencyConcepts, isCountry } from './iso-codes.js';
import { lookupLanguageTag } from './language-tags.js';
import { checkUnit, UCUM } from './ucum.js';

export const LANGUAGES = 'urn:ietf:bcp:47';
export const MIME_TYPES = 'urn:ietf:bcp:13';

const TOKEN = "[\\w!#$%&'*+.^`|~-]+";
const MIME_TYPE = new RegExp(`^(${TOKEN})/${TOKEN}\\s*(;.*)?$`);
const TOP_LEVEL_TYPE = /^(application|audio|example|font|haptics|image|message|model|multipart|text|video|x-.+)$/i;

const valid = (code: string): Lookup => ({ answer: 'yes', concept: newConcept(code) });
const invalid = (reason: string): Lookup => ({ answer: 'no', reason });

/** A code system whose codes are made by a grammar, or too many to ship. */
function byRule(url: string, name: string, check: (code: string) => Lookup): KnownSystem {
  const results = new BoundedCache<Lookup>();
  return {
    url,
    concepts: [],
    gap: unknown(`${name} cannot be listed`),
    hasAllDisplays: false,
    lookup: (code) => results.get(code) ?? results.keep(code, check(code)),
    hasProperty: () => false,
  };
}

/** Names of countries and currencies vary with edition and language, so a display that is not in our list may still be right. */
function byList(url: string, list: () => Concept[]): KnownSystem {
  let index: Map<string, Concept> | undefined;
  const byCode = (): Map<string, Concept> => (index ??= new Map(list().map((concept) => [concept.code, concept])));
  return {
    url,
    get concepts() {
      return [...byCode().values()];
    },
    hasAllDisplays: false,
    lookup(code) {
      const concept = byCode().get(code);
      return concept ? { answer: 'yes', concept } : { answer: 'no' };
    },
    hasProperty: (code) => [...byCode().values()].some(({ properties }) => properties.has(code)),
  };
}

function lookupUnit(code: string): Lookup {
  const fault = checkUnit(code);
  return fault ? { answer: 'no', ...fault } : valid(code);
}

function lookupMimeType(code: string): Lookup {
  const type = MIME_TYPE.exec(code)?.[1];
  if (type === undefined) return invalid('a MIME type has the form `type/subtype`, as in `application/pdf`');
  return TOP_LEVEL_TYPE.test(type) ? valid(code) : unknown(`\`${type}\` is not a registered kind of MIME type`);
}

function lookupSubdivision(code: string): Lookup {
  return /^[A-Z]{2}-[A-Z\d]{1,3}$/.test(code) && isCountry(code.slice(0, 2))
    ? unknown('the subdivisions of ISO 3166-2 are not available offline')
    : invalid('a subdivision starts with the code of its country, as in `US-CA`');
}

const SYSTEMS = [
  byRule(UCUM, 'UCUM units', lookupUnit),
  byRule(LANGUAGES, 'language tags', lookupLanguageTag),
  byRule(MIME_TYPES, 'MIME types', lookupMimeType),
  byList('urn:iso:std:iso:3166', countryConcepts),
  byList('urn:iso:std:iso:4217', currencyConcepts),
  byRule('urn:iso:std:iso:3166:-2', 'the subdivisions of ISO 3166-2', lookupSubdivision),
  byList('http://unstats.un.org/unsd/methods/m49/m49.htm', areaConcepts),
  byRule('urn:ietf:rfc:3986', 'URIs', (code) =>
    /^[a-z][a-z\d+.-]*:\S+$/i.test(code) ? valid(code) : invalid('its codes are absolute URIs'),
  ),
  byRule('http://hl7.org/fhir/color-rgb', 'RGB colours', (code) =>
    /^#[\da-f]{6}$/i.test(code) ? valid(code) : invalid('a colour has the form `#RRGGBB`'),
  ),
];

/** The code systems that FHIR relies on but no CodeSystem resource lists (terminologies-systems.html). */
export const STANDARD_SYSTEMS: ReadonlyMap<string, KnownSystem> = new Map(
  SYSTEMS.map((system) => [system.url, system]),
);
