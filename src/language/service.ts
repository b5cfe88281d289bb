import type { Definitions } from '../fhir/definitions.js';
import { openQuestions } from '../terminology/questions.js';
import type { Answers } from '../terminology/recorded/answers.js';
import type { CheckerOptions, Report } from '../validator/checker.js';
import { toOperationOutcome } from '../validator/outcome.js';
import { complete } from './completion/complete.js';
import { coverage } from './coverage.js';
import { convert } from './editing/convert.js';
import { fixes } from './editing/fixes.js';
import { formatText } from './editing/format.js';
import { evaluate } from './evaluate.js';
import { hover } from './hover.js';
import { withNdjson } from './ndjson.js';
import { skeleton } from './skeleton/skeleton.js';
import { sliceLabels } from './slice-labels.js';
import type { Diagnosis, LanguageOptions, LanguageService } from './types.js';
import { Workspace } from './workspace.js';

/** An editor's help with FHIR JSON, NDJSON and XML. Definitions are read only as a question needs them. */
export function createLanguageService(definitions: Definitions, options: CheckerOptions = {}): LanguageService {
  // `allowExampleUrls` is compiled into a validator, so each value of it has its own.
  const workspaces = new Map<boolean, Workspace>();
  const learned: Answers[] = [];
  const workspaceFor = ({ allowExampleUrls = false }: LanguageOptions): Workspace => {
    let workspace = workspaces.get(allowExampleUrls);
    if (workspace) return workspace;
    workspaces.set(allowExampleUrls, (workspace = new Workspace(definitions, { ...options, allowExampleUrls })));
    workspace.learn(learned);
    return workspace;
  };
  const service: LanguageService = {
    diagnose: (text, asked = {}) => toDiagnosis(workspaceFor(asked).report(text, asked)),
    outcome: (text, asked = {}) => toOperationOutcome(workspaceFor(asked).report(text, asked)),
    complete: (text, offset, asked = {}) => complete(workspaceFor(asked), text, offset, asked),
    hover: (text, offset, asked = {}) => hover(workspaceFor(asked), text, offset, asked),
    fixes: (text, issue, asked = {}) => fixes(workspaceFor(asked), text, issue, asked),
    skeleton: (profile, format) => skeleton(workspaceFor({}), profile, format),
    convert: (text, to, asked = {}) => convert(workspaceFor(asked), text, to, asked),
    format: (text) => formatText(text, definitions),
    evaluate: (text, expression, asked = {}) => evaluate(workspaceFor(asked), text, expression, asked),
    openCodes(text, asked = {}) {
      const workspace = workspaceFor(asked);
      const questions = openQuestions(workspace.report(text, asked).root);
      return questions.filter((question) => workspace.checker.terminology.isAboutDefinitions(question));
    },
    learn(answers) {
      learned.push(...answers);
      for (const workspace of workspaces.values()) workspace.learn(answers);
    },
  };
  return withNdjson(service, definitions);
}

function toDiagnosis(report: Report): Diagnosis {
  const [root, ...inner] = report.resources ?? [];
  return {
    format: report.document.format,
    resourceType: report.root?.type.name,
    id: root?.id,
    profiles: root?.profiles ?? [],
    issues: report.issues,
    entries: inner.map(({ path, pointer, ...entry }) => ({ ...entry, key: path })),
    coverage: coverage(report),
    slices: sliceLabels(report),
  };
}
