import { findExtension } from '../../../fhir/element.js';
import type { ElementDefinition, Extension } from '../../../fhir/types.js';
import { partOf } from './binding.js';
import type { Linker, Named } from './links.js';

/** In the order of display. */
export const FLAG_SYMBOLS = {
  modifier: '?!',
  mustSupport: 'S',
  obligations: 'O',
  summary: 'Σ',
  mustHaveValue: 'V',
  constraints: 'C',
  normative: 'N',
  'trial-use': 'TU',
  draft: 'D',
  informative: 'I',
  external: 'X',
  deprecated: 'XD',
  withdrawn: 'W',
} as const;

export type FlagName = keyof typeof FLAG_SYMBOLS;

export interface Flag {
  name: FlagName;
  stated: boolean;
}

export interface Obligation {
  codes: string[];
  actors: Named[];
  /** Markdown. */
  documentation?: string;
}

const OBLIGATION = /^http:\/\/hl7\.org\/fhir\/(tools\/)?StructureDefinition\/obligation$/;

/** Whether a constraint is one that all elements, extensions or resources inherit, and so is not worth flagging. */
export function isUniversal(constraintKey: string): boolean {
  return /^(ele|ext|res|dom|dr)-/.test(constraintKey);
}

export function flagsOf(element: ElementDefinition, stated: ElementDefinition | undefined): Flag[] {
  const own = stated ? namesOf(stated) : [];
  return namesOf(element).map((name) => ({ name, stated: own.includes(name) }));
}

function namesOf(element: ElementDefinition): FlagName[] {
  const status = findExtension(element, 'structuredefinition-standards-status')?.valueCode ?? '';
  const keys = [...(element.constraint ?? []).map(({ key }) => key), ...(element.condition ?? [])];
  const names: (FlagName | false | undefined)[] = [
    element.isModifier && 'modifier',
    element.mustSupport && 'mustSupport',
    element.extension?.some(({ url }) => OBLIGATION.test(url)) && 'obligations',
    element.isSummary && 'summary',
    element.mustHaveValue && 'mustHaveValue',
    !keys.every(isUniversal) && 'constraints',
    Object.hasOwn(FLAG_SYMBOLS, status) && (status as FlagName),
  ];
  return names.filter((name): name is FlagName => Boolean(name));
}

export function obligationsOf({ extension = [] }: { extension?: Extension[] }, link: Linker): Obligation[] {
  return extension
    .filter(({ url }) => OBLIGATION.test(url))
    .map((obligation) => {
      const parts = (name: string): Extension[] => (obligation.extension ?? []).filter(({ url }) => url === name);
      return {
        codes: parts('code').flatMap(({ valueCode }) => valueCode ?? []),
        actors: parts('actor').flatMap(({ valueCanonical }) => (valueCanonical ? [link(valueCanonical)] : [])),
        documentation: partOf(obligation, 'documentation')?.valueMarkdown,
      };
    });
}
