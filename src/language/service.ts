import type { Definitions } from '../fhir/definitions.js';
import type { ValidatorOptions } from '../validator/checker.js';
import { toOperationOutcome } from '../validator/outcome.js';
import { complete } from './completion/complete.js';
import { convert } from './editing/convert.js';
import { coverage } from './coverage.js';
import { evaluate } from './evaluate.js';
import { fixes } from './editing/fixes.js';
import { formatText } from './editing/format.js';
import { hover } from './hover.js';
import { skeleton } from './skeleton/skeleton.js';
import type { LanguageService } from './types.js';
import { Workspace } from './workspace.js';

/** An editor's help with FHIR JSON and XML. Definitions are read only as a question needs them. */
export function createLanguageService(definitions: Definitions, options: ValidatorOptions = {}): LanguageService {
  const workspace = new Workspace(definitions, options);
  return {
    diagnose(text, { profile } = {}) {
      const report = workspace.report(text, profile);
      const { issues, profiles, root } = report;
      return {
        format: report.document.format,
        resourceType: root?.type.name,
        profiles,
        issues,
        coverage: coverage(report),
      };
    },
    outcome: (text, { profile } = {}) => toOperationOutcome(workspace.report(text, profile)),
    complete: (text, offset, { profile } = {}) => complete(workspace, text, offset, profile),
    hover: (text, offset, { profile } = {}) => hover(workspace, text, offset, profile),
    fixes: (text, issue, { profile } = {}) => fixes(workspace, text, issue, profile),
    skeleton: (profile, format) => skeleton(workspace, profile, format),
    convert: (text, to, { profile } = {}) => convert(workspace, text, to, profile),
    format: (text) => formatText(text, definitions),
    evaluate: (text, expression, asked = {}) => evaluate(workspace, text, expression, asked),
  };
}
