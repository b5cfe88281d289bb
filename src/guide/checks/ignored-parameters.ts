import { SOURCE } from '../../issues/rules/build/sources.js';
import type { AssembledGuide } from '../assemble.js';
import { finding, listOf } from '../finding.js';
import { placeOfText } from '../sources/files.js';

const APPLIED =
  /^(path-(resource|pages|data|binary|suppressed-warnings|expansion-params)|(apply|default)-(version|publisher|contact|jurisdiction|copyright)|i18n-default-lang|pin-canonicals|pin-manifest|propagate-status|releaselabel|copyrightyear)$/;

/** Notes, in one finding, the IG Publisher's parameters that a guide sets and that change nothing here. */
export function checkIgnoredParameters({ source: { manifest, layout, findings } }: AssembledGuide): void {
  if (!manifest || layout === 'package') return;
  const ignored = [...manifest.parameters.keys()].filter((code) => !APPLIED.test(code));
  if (ignored[0] === undefined) return;
  const place = placeOfText(ignored[0], [manifest.source]) ?? { file: manifest.source.name };
  const message = `Igloo does not apply these parameters, so they have no effect on this site: ${listOf(ignored, 40)}.`;
  findings.push(finding(SOURCE.setting, place, message, { severity: 'information' }));
}
