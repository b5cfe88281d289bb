import { createLanguageService } from '../../language/service.js';
import type { LanguageService } from '../../language/types.js';
import { Requests } from './requests.js';
import type { SiteGuide } from './site-definitions.js';

/** What a page can ask of the worker. */
export interface Api extends LanguageService {
  request: Requests['run'];
}

export function createApi(guide: SiteGuide): Api {
  let requests: Requests | undefined;
  return Object.assign(createLanguageService(guide.definitions), {
    request: (request: string, pasted?: string) => (requests ??= new Requests(guide)).run(request, pasted),
  });
}
