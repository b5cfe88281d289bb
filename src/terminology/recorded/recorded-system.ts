import type { CodeSystem } from '../../fhir/types.js';
import type { Unknown } from '../answer.js';
import { newConcept, type Concept, type KnownSystem, type Lookup } from '../concept.js';
import type { ListedCode, RecordedCode } from './answers.js';

/** A code system that turns to recorded answers for the codes that it cannot decide itself. */
export class RecordedSystem implements KnownSystem {
  readonly url: string;
  readonly version?: string;
  readonly source: KnownSystem['source'];
  readonly release: KnownSystem['release'];
  readonly hasOtherVersions?: boolean;
  readonly hasAllDisplays: boolean;

  constructor(
    private readonly base: KnownSystem,
    private readonly find: (code: string) => RecordedCode | undefined,
  ) {
    ({ url: this.url, version: this.version, source: this.source, release: this.release } = base);
    ({ hasOtherVersions: this.hasOtherVersions, hasAllDisplays: this.hasAllDisplays } = base);
  }

  get resource(): CodeSystem | undefined {
    return this.base.resource;
  }

  get concepts(): readonly Concept[] {
    return this.base.concepts;
  }

  get gap(): Unknown | undefined {
    return this.base.gap;
  }

  lookup(code: string): Lookup {
    const found = this.base.lookup(code);
    const recorded = found.answer === 'unknown' ? this.find(code) : undefined;
    if (!recorded) return found;
    return recorded.exists ? { answer: 'yes', concept: recordedConcept(recorded) } : { answer: 'no' };
  }

  hasProperty(code: string): boolean {
    return this.base.hasProperty(code);
  }
}

export function recordedConcept(recorded: ListedCode & Partial<RecordedCode>): Concept {
  const { code, display, inactive, abstract, otherDisplays = [], wrongDisplays = [] } = recorded;
  const concept = { ...newConcept(code, display), inactive, abstract, wrongDisplays };
  concept.designations.push(...otherDisplays.map((value) => ({ value })));
  return concept;
}
