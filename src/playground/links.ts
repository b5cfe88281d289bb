/** What the playground shows when it opens. It all comes from the guide: a reader's own text never goes in a query. */
export interface Opening {
  /** A canonical URL. */
  profile?: string;
  /** An example's slug. */
  example?: string;
  /** An expression for the FHIRPath box. */
  fhirpath?: string;
  /** The path of the elements that the expression is evaluated on. */
  context?: string;
}

export const PLAYGROUND_PAGE = 'playground.html';

/** Stands for a profile's URL, in the list and in links, when only those in `meta.profile` are to apply. */
export const NO_MATCHING = 'meta.profile';

const PARAMETERS = ['profile', 'example', 'fhirpath', 'context'] as const;

/** Relative to the guide's folder. */
export function playgroundLink(opening: Opening = {}): string {
  const query = PARAMETERS.flatMap((name) => {
    const value = opening[name];
    // Colons and slashes are legal in a query, and a canonical URL reads better with them.
    return value ? [`${name}=${encodeURIComponent(value).replace(/%3A|%2F/g, decodeURIComponent)}`] : [];
  });
  return query.length > 0 ? `${PLAYGROUND_PAGE}?${query.join('&')}` : PLAYGROUND_PAGE;
}

/** Opens an invariant in the FHIRPath box. `path` is that of the element which carries it. */
export function invariantLink(profile: string, path: string, expression: string): string {
  return playgroundLink({ profile, fhirpath: expression, context: path });
}

export function readOpening(query: string): Opening {
  const parameters = new URLSearchParams(query);
  return Object.fromEntries(PARAMETERS.map((name) => [name, parameters.get(name) || undefined]));
}
