import type { InstanceNode } from '../../../../fhir/instance-node.js';
import type { Scope } from '../../../../guide/addresses/site-map.js';
import { apiLabels } from '../../../../i18n/labels.js';
import { curlCommand } from '../../../../playground/runner/curl.js';
import { combinedParameters, SEARCH_COMBINATION } from '../../../../requests/capabilities.js';
import { copyButton } from '../../../code/block.js';
import { html, type Content } from '../../../html.js';
import { suggestSearch } from '../../requests/suggestions.js';
import { languageOf } from '../inline.js';
import { expectationOf } from './expectation.js';

/** A button for each search parameter and combination of a resource type, which runs a sample search on the page. */
export function searchesToTry(resource: InstanceNode, scope: Scope): Content {
  const t = apiLabels(languageOf(scope));
  const type = resource.text('type') ?? '';
  const searches = [
    ...resource.extensions(SEARCH_COMBINATION).map((each) => [each, combinedParameters(each, 'required')] as const),
    ...resource.all('searchParam').map((each) => [each, [each.text('name') ?? '']] as const),
  ];
  const items = searches.map(([node, codes]) => {
    const request = suggestSearch(type, codes, scope.guide);
    return html`<li>${expectationOf(node)} <button type="button" class="runner-suggestion" data-request>${request}</button>${copyButton(t.copyAsCurl, curlCommand(request))}</li>`;
  });
  return (
    items.length > 0 &&
    html`<div class="runner-searches" data-pagefind-ignore><p>${t.searchesToTry}</p><ul>${items}</ul></div>`
  );
}
