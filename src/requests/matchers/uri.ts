import { withoutVersion } from '../../fhir/canonical.js';
import { unescapeValue } from '../request.js';
import { textOf, type Matcher } from './matcher.js';

export const uriMatcher: Matcher = {
  modifiers: ['below', 'above'],
  compile(value, modifier) {
    const wanted = unescapeValue(value);
    return (item) => {
      const uri = textOf(item);
      if (uri === undefined) return false;
      if (modifier === 'below') return isUnder(uri, wanted);
      if (modifier === 'above') return isUnder(wanted, withoutVersion(uri));
      // A canonical URL without a version matches every version.
      return uri === wanted || withoutVersion(uri) === wanted;
    };
  },
};

/** Compares whole path segments: `http://a.org/fhir2` is not under `http://a.org/fhir`. */
function isUnder(uri: string, start: string): boolean {
  return uri.startsWith(start) && (start.endsWith('/') || /^(?:$|[/|?#])/.test(uri.slice(start.length)));
}
