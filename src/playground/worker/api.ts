import { createLanguageService } from '../../language/service.js';
import type { LanguageOptions, LanguageService } from '../../language/types.js';
import { checkText, type CheckResult } from '../check-result.js';
import { Requests } from './requests.js';
import type { SiteGuide } from './site-definitions.js';

/** What a page can ask of the worker. */
export interface Api extends Omit<LanguageService, 'diagnose'> {
  check(text: string, options: LanguageOptions): CheckResult;
  request: Requests['run'];
  capabilities: Requests['capabilities'];
}

export function createApi(guide: SiteGuide): Api {
  const service = createLanguageService(guide.definitions);
  let requests: Requests | undefined;
  return {
    ...service,
    check: (text, options) => checkText(service, text, options),
    request: (request, pasted) => (requests ??= new Requests(guide)).run(request, pasted),
    capabilities: (text) => (requests ??= new Requests(guide)).capabilities(text),
  };
}
