import { BoundedCache } from '../../fhir/bounded-cache.js';
import { unknown } from '../answer.js';
import { checkDigitFault } from '../check-digits.js';
import { newConcept, type KnownSystem, type Lookup, type Release } from '../concept.js';
import { SNOMED_CT } from '../external-systems.js';
import type { ReleaseIndex } from '../release-index.js';
import { isExpression, parseExpression } from './expression.js';
import { allIds, NO_EDITION, selectConcepts } from './filters.js';
import { IDENTIFIER, namespaceOf, SnomedGraph, type SnomedFacts } from './graph.js';
import { SnomedSyntaxError } from './scanner.js';

/** `xsct` marks an unpublished edition, which its files do not show (SNOMED CT URI Standard, section 2). */
const VERSION_URI = /^http:\/\/snomed\.info\/x?sct\/(\d+)(?:\/version\/(\d+))?\/?$/;
const CAVEAT =
  'its syntax and concepts are right, but whether it fits SNOMED CT’s concept model, and its display, are not decided';

export function snomedSystem(index: ReleaseIndex<SnomedFacts>): KnownSystem {
  const graph = new SnomedGraph(index);
  const { version, modules, namespaces, lacksEdition } = index.facts;
  const lookups = new BoundedCache<Lookup>();
  const selections = new BoundedCache<ReturnType<Release['select']>>();

  /** Why a concept that the release lacks may exist all the same. */
  function absence(id: string): string | undefined {
    if (lacksEdition) return NO_EDITION.reason;
    const namespace = namespaceOf(id);
    if (!IDENTIFIER.test(id) || !namespace || namespaces.includes(namespace) || checkDigitFault(SNOMED_CT, id))
      return undefined;
    return `\`${id}\` is from a SNOMED CT extension (namespace ${namespace}) that is not loaded`;
  }

  function lookUpId(id: string): Lookup {
    const concept = graph.find(id);
    if (concept < 0) {
      const [fault, reason] = [checkDigitFault(SNOMED_CT, id), absence(id)];
      return reason && !fault ? unknown(reason) : { answer: 'no', reason: fault };
    }
    const designations = graph
      .descriptions(concept)
      .map(([value, language, inactive]) => ({ value, language, inactive: inactive === 1 }));
    const inactive = graph.active[concept] === 0 || undefined;
    return { answer: 'yes', concept: { ...newConcept(id, designations[0]?.value), designations, inactive } };
  }

  function lookUpExpression(code: string): Lookup {
    try {
      const parts = parseExpression(code).concepts.map((id) => ({ id, found: lookUpId(id) }));
      const wrong = parts.find(({ found }) => found.answer === 'no');
      if (wrong) return { answer: 'no', reason: `the expression names \`${wrong.id}\`, which is not a concept` };
      const inactive = parts.some(({ found }) => found.answer === 'yes' && found.concept.inactive) || undefined;
      const undecided = parts.find(({ found }) => found.answer === 'unknown');
      return undecided?.found ?? { answer: 'yes', concept: { ...newConcept(code), inactive, caveat: CAVEAT } };
    } catch (error) {
      if (error instanceof SnomedSyntaxError) return { answer: 'no', reason: `in the expression, ${error.message}` };
      throw error;
    }
  }

  return {
    url: SNOMED_CT,
    version,
    concepts: [],
    gap: lacksEdition ? NO_EDITION : undefined,
    hasAllDisplays: true,
    hasProperty: () => false,
    lookup: (code) =>
      lookups.get(code) ?? lookups.keep(code, isExpression(code) ? lookUpExpression(code) : lookUpId(code)),
    release: {
      isVersion(wanted) {
        const [, module = '', date = modules[module]] = VERSION_URI.exec(wanted) ?? [];
        return version.endsWith(`/${wanted}`) || (date !== undefined && date === modules[module]);
      },
      allCodes: () => allIds(graph),
      select(filter) {
        const key = `${filter.property} ${filter.op} ${filter.value}`;
        return selections.get(key) ?? selections.keep(key, selectConcepts(filter, graph, absence));
      },
    },
  };
}
