import { ARTIFACT } from '../../issues/rules/build/artifacts.js';
import { createLanguageService } from '../../language/service.js';
import type { LanguageService } from '../../language/types.js';
import { createChecker } from '../../validator/checker.js';
import { inputIssue } from '../../validator/findings.js';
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
  const matchingIndex = definitions === guide.definitions ? guide.matchingIndex : undefined;
  const options = { matchingIndex, incompleteProfiles: guide.incompleteProfiles };
  const service = createLanguageService(definitions, options);
  const gap = 'Your own definitions have errors, so some of their rules were not applied.';
  const gaps = lacksRules ? [inputIssue(ARTIFACT.unchecked, gap)] : [];
  let requests: Requests | undefined;
  return {
    ...service,
    check: (text, settings) => checkText(service, text, { ...settings, notes: [...gaps, ...(settings.notes ?? [])] }),
    survey: (files, asked) => surveyFiles(files, asked, createChecker(definitions, options), lacksRules),
    additions: () => result,
    request: (request, pasted) => (requests ??= new Requests(guide)).run(request, pasted),
    capabilities: (text) => (requests ??= new Requests(guide)).capabilities(text),
  };
}
