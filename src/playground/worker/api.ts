import { createLanguageService } from '../../language/service.js';
import type { LanguageService } from '../../language/types.js';
import { createChecker } from '../../validator/checker.js';
import { checkText, type CheckResult, type CheckSettings } from '../check-result.js';
import type { AddedDefinitions, AdditionsResult } from './own/add-definitions.js';
import { Requests } from './requests.js';
import type { SiteGuide } from './site-definitions.js';
import { surveyFiles, type SurveyOptions, type SurveyResult } from './survey.js';

/** What a page can ask of the worker. */
export interface Api extends Omit<LanguageService, 'diagnose'> {
  check(text: string, settings: CheckSettings): CheckResult;
  /** What came of the reader's own definitions. */
  additions(): AdditionsResult;
  survey(files: File[], options: SurveyOptions): Promise<SurveyResult>;
  request: Requests['run'];
  capabilities: Requests['capabilities'];
}

export function createApi(guide: SiteGuide, { definitions, result, lacksRules }: AddedDefinitions): Api {
  // The site's index knows only the guide's own profiles.
  const options = definitions === guide.definitions ? { matchingIndex: guide.matchingIndex } : {};
  const service = createLanguageService(definitions, options);
  const gapsIn = (applied: string[]): string[] => [
    ...(lacksRules ? ['Your own definitions have errors, so some of their rules were not applied.'] : []),
    ...new Set(
      applied
        .flatMap((url) => guide.incompleteProfiles.get(url) ?? [])
        .map((why) => `The check was only partial, because ${why}.`),
    ),
  ];
  let requests: Requests | undefined;
  return {
    ...service,
    check: (text, settings) => checkText(service, text, settings, gapsIn),
    survey: (files, asked) => surveyFiles(files, asked, createChecker(definitions, options), gapsIn),
    additions: () => result,
    request: (request, pasted) => (requests ??= new Requests(guide)).run(request, pasted),
    capabilities: (text) => (requests ??= new Requests(guide)).capabilities(text),
  };
}
