import { BoundedCache } from '../../fhir/bounded-cache.js';
import { unknown } from '../answer.js';
import { checkDigitFault } from '../check-digits.js';
import { newConcept, type KnownSystem, type Lookup } from '../concept.js';
import { LOINC } from '../external-systems.js';
import type { ReleaseIndex } from '../release-index.js';
import { selectCodes } from './filters.js';
import { EXCERPT, LoincTable, prefixOf, type LoincFacts } from './table.js';

/** The kinds of code that come from accessory files, which a user may not have supplied. */
const ACCESSORY_KINDS = new Map([
  ['LP', 'parts'],
  ['LA', 'answers'],
  ['LL', 'answer lists'],
  ['LG', 'groups'],
]);

export function loincSystem(index: ReleaseIndex<LoincFacts>): KnownSystem {
  const table = new LoincTable(index);
  const { version, prefixes, isExcerpt } = index.facts;
  const lookups = new BoundedCache<Lookup>();

  /** LOINC's codes are not case sensitive, and a DEPRECATED one is inactive (https://terminology.hl7.org/LOINC.html). */
  function lookUp(code: string): Lookup {
    const record = table.names(code);
    if (!record) {
      const fault = checkDigitFault(LOINC, code);
      if (isExcerpt && !fault && /^(L[A-Z])?\d+-\d$/.test(code)) return EXCERPT;
      const kind =
        /^L[A-Z]\d+-\d$/.test(code) && !prefixes.includes(prefixOf(code)) && ACCESSORY_KINDS.get(prefixOf(code));
      return kind ? unknown(`the loaded release of LOINC does not have its ${kind}`) : { answer: 'no', reason: fault };
    }
    const designations = record.names.map(([value, language]) => ({ value, language }));
    const [inactive, deprecated] = ['DEPRECATED', 'DISCOURAGED'].map((status) => record.status === status || undefined);
    return {
      answer: 'yes',
      concept: { ...newConcept(code, designations[0]?.value), designations, inactive, deprecated },
    };
  }

  return {
    url: LOINC,
    version,
    concepts: [],
    gap: isExcerpt ? EXCERPT : undefined,
    hasAllDisplays: true,
    hasProperty: () => false,
    lookup: (code) => lookups.get(code) ?? lookups.keep(code, lookUp(code.toUpperCase())),
    release: {
      isVersion: (wanted) => version === undefined || wanted === version,
      allCodes: () => table.codes,
      select: (filter) => selectCodes(filter, table),
    },
  };
}
