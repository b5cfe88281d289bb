import { parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { VALUE_SET } from '../../../issues/rules/terminology.js';
import type { RuleContext } from '../../context.js';
import { quote, quoteList } from '../../../issues/wording.js';

/** An expansion must say what its entries mean: which property each is, and from which version of its system. */
export function checkExpansion(expansion: InstanceNode, context: RuleContext): void {
  const declared = new Set(expansion.all('property').map((property) => property.text('code')));
  const versions = versionsUsed(expansion);
  for (const entry of entriesOf(expansion)) {
    for (const property of entry.all('property').flatMap((one) => [one, ...one.all('subProperty')])) {
      const code = property.text('code');
      if (code === undefined || declared.has(code)) continue;
      // Each fault is reported at its first entry only.
      declared.add(code);
      const message = `The property ${quote(code)} is not declared. Add it to \`ValueSet.expansion.property\`.`;
      context.report(VALUE_SET.expansion, property, message);
    }
    const system = entry.text('system') ?? '';
    const used = [...(versions.get(system) ?? [])];
    if (used.length < 2 || entry.child('version')) continue;
    versions.delete(system);
    const message = `The expansion draws on versions ${quoteList(used, 'and')} of ${quote(system)}, so each of its codes needs a \`version\`.`;
    context.report(VALUE_SET.expansion, entry, message);
  }
}

function entriesOf(holder: InstanceNode): InstanceNode[] {
  return holder.all('contains').flatMap((entry) => [entry, ...entriesOf(entry)]);
}

function versionsUsed(expansion: InstanceNode): Map<string, Set<string>> {
  const versions = new Map<string, Set<string>>();
  for (const parameter of expansion.all('parameter')) {
    const { url, version } = parseCanonical(parameter.text('value') ?? '');
    if (parameter.text('name') !== 'used-codesystem' || !version) continue;
    versions.set(url, (versions.get(url) ?? new Set<string>()).add(version));
  }
  return versions;
}
