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
      if (modifier === 'below') return uri.startsWith(wanted);
      if (modifier === 'above') return wanted.startsWith(uri);
      // A canonical URL without a version stands for all of its versions.
      return uri === wanted || withoutVersion(uri) === wanted;
    };
  },
};
