import { ARTIFACT } from '../../issues/rules/build/artifacts.js';
import { createLanguageService } from '../../language/service.js';
import type { LanguageService } from '../../language/types.js';
import { createChecker } from '../../validator/checker.js';
import { inputIssue } from '../../validator/findings.js';
import { checkText, type CheckResult, type CheckSettings } from '../check-result.js';
import type { AddedDefinitions, AdditionsResult } from './own/add-definitions.js';
import { loadScript } from './protocol.js';
import type { Requests } from './requests.js';
import type { SiteGuide } from './site-definitions.js';
import type { SurveyOptions, SurveyResult } from './survey.js';

/** A method whose code is loaded when it is first called, so that the first verdict need not wait for it. */
type Later<Method extends (...args: never[]) => unknown> = (...args: Parameters<Method>) => Promise<ReturnType<Method>>;

/** What a page can ask of the worker. */
export interface Api extends Omit<LanguageService, 'diagnose'> {
  check(text: string, settings: CheckSettings): CheckResult;
  /** What came of the reader's own definitions. */
  additions(): AdditionsResult;
  survey(files: File[], options: SurveyOptions): Promise<SurveyResult>;
  request: Later<Requests['run']>;
  capabilities: Later<Requests['capabilities']>;
}

export function createApi(guide: SiteGuide, added: AddedDefinitions | undefined): Api {
  const {
    definitions = guide.definitions,
    result = { issues: [], profiles: [], files: [] },
    lacksRules = false,
  } = added ?? {};
  // The site's index knows only the guide's own profiles.
  const matchingIndex = definitions === guide.definitions ? guide.matchingIndex : undefined;
  const options = { matchingIndex, incompleteProfiles: guide.incompleteProfiles };
  const service = createLanguageService(definitions, options);
  const gap = 'Your own definitions have errors, so some of their rules were not applied.';
  const gaps = lacksRules ? [inputIssue(ARTIFACT.unchecked, gap)] : [];
  let requests: Requests | undefined;
  const loadRequests = async (): Promise<Requests> =>
    (requests ??= new (await loadScript('requests', import('./requests.js'))).Requests(guide));
  return {
    ...service,
    check: (text, settings) => checkText(service, text, { ...settings, notes: [...gaps, ...(settings.notes ?? [])] }),
    async survey(files, asked) {
      const { surveyFiles } = await loadScript('survey', import('./survey.js'));
      return surveyFiles(files, asked, createChecker(definitions, options), lacksRules);
    },
    additions: () => result,
    request: async (request, pasted) => (await loadRequests()).run(request, pasted),
    capabilities: async (text) => (await loadRequests()).capabilities(text),
  };
}
