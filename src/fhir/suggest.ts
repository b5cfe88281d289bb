import { distance } from 'fastest-levenshtein';

/** The candidate that a mistyped name, code or URL most likely meant, if one is close enough to suggest. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > 500) return undefined;
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let least = Math.min(3, Math.floor((typed.length + 2) / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === typed || Math.abs(candidate.length - typed.length) >= least) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}
