import { typeUrl } from '../../fhir/canonical.js';
import type { JsonObject } from '../../fhir/types.js';
import type { Format } from '../../formats/document.js';
import { writeJson } from '../../formats/write-json.js';
import { writeXmlAs } from '../../formats/write-xml.js';
import { inDefinitionOrder } from '../editing/key-order.js';
import { InstanceItem } from '../position/instance-item.js';
import type { Rewrite } from '../types.js';
import type { Workspace } from '../workspace.js';
import { withEmptyBlanks } from './blanks.js';
import { mergeStubs } from './merge-stubs.js';
import { meetOtherRules } from './other-rules.js';
import { StubWriter } from './stub.js';

export function skeleton(workspace: Workspace, name: string, format: Format): Rewrite {
  const canonical = typeUrl(name);
  const profile = workspace.profileOrFault(canonical);
  if (typeof profile === 'string') return { reason: profile };
  const { structure } = profile;
  const root = InstanceItem.ofProfile(workspace, profile);
  if (!root || root.type.kind === 'primitive' || root.type.structure.abstract) {
    return { reason: `\`${structure.name}\` is about \`${structure.type}\`, which is never written by itself.` };
  }
  if (structure.kind === 'logical' && format === 'xml') {
    return { reason: `\`${structure.name}\` is a logical model, whose instances are read only as JSON.` };
  }
  const claims = root.type.kind === 'resource' && structure.derivation === 'constraint';
  const stub = mergeStubs(new StubWriter('text').value(root), claims ? { meta: { profile: [structure.url] } } : {});
  const ordered = inDefinitionOrder(stub as JsonObject, root.type);
  const { instance } = meetOtherRules(workspace, ordered, { use: 'text', profiles: [canonical], within: [] });
  const content = withEmptyBlanks(instance, format);
  const text = format === 'json' ? `${writeJson(content)}\n` : writeXmlAs(content, root.type, workspace.definitions);
  return { text, notes: [] };
}
