import { distance } from 'fastest-levenshtein';

/** The candidate that a mistyped name, code or URL most likely meant, if one is close enough to suggest. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > 500) return undefined;
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let least = Math.min(3, Math.floor((typed.length + 2) / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === typed || Math.abs(candidate.length - typed.length) >= least) continue;
    const edits = editsBetween(wanted, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** A shared start adds no edits, and is most of two similar URLs. Leaving it out makes the distance much quicker. */
function editsBetween(a: string, b: string): number {
  const folder = a.lastIndexOf('/') + 1;
  return folder > 0 && b.startsWith(a.slice(0, folder)) ? distance(a.slice(folder), b.slice(folder)) : distance(a, b);
}
