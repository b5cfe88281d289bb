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
import { sliceLabels } from './slice-labels.js';
import type { LanguageService } from './types.js';
import { Workspace } from './workspace.js';

/** An editor's help with FHIR JSON and XML. Definitions are read only as a question needs them. */
export function createLanguageService(definitions: Definitions, options: ValidatorOptions = {}): LanguageService {
  const workspace = new Workspace(definitions, options);
  return {
    diagnose(text, asked = {}) {
      const report = workspace.report(text, asked);
      const { issues, profiles, root } = report;
      return {
        format: report.document.format,
        resourceType: root?.type.name,
        profiles,
        issues,
        coverage: coverage(report),
        slices: sliceLabels(report),
      };
    },
    outcome: (text, asked = {}) => toOperationOutcome(workspace.report(text, asked)),
    complete: (text, offset, asked = {}) => complete(workspace, text, offset, asked),
    hover: (text, offset, asked = {}) => hover(workspace, text, offset, asked),
    fixes: (text, issue, asked = {}) => fixes(workspace, text, issue, asked),
    skeleton: (profile, format) => skeleton(workspace, profile, format),
    convert: (text, to, asked = {}) => convert(workspace, text, to, asked),
    format: (text) => formatText(text, definitions),
    evaluate: (text, expression, asked = {}) => evaluate(workspace, text, expression, asked),
  };
}
