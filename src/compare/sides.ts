import { withoutVersion } from '../fhir/canonical.js';
import type { Definitions } from '../fhir/definitions.js';
import { textsOf } from '../fhir/loose-json.js';
import { asJson } from '../fhir/types.js';
import { publishedTerminology, type Terminology } from '../terminology/terminology.js';
import type { GuideVersion, Pair } from './change.js';

/** One of the two versions, ready for looking things up. */
export interface Side {
  definitions: Definitions;
  terminology: Terminology;
  /** The canonical URLs of the guide's own definitions. */
  ownUrls: ReadonlySet<string>;
}

export type Sides = Pair<Side>;

export function sideOf({ definitions, artifacts }: GuideVersion): Side {
  const urls = artifacts.flatMap(({ resource, example }) => (example ? [] : textsOf(asJson(resource).url)));
  return { definitions, terminology: publishedTerminology(definitions), ownUrls: new Set(urls) };
}

/** Canonical URLs in order and without versions, which guides that pin them would change in every release. */
export function unversioned(canonicals: unknown): string[] {
  return [...new Set(textsOf(canonicals).map(withoutVersion))].sort();
}
