import type { Cursor, Suggestion } from '../position/cursor.js';
import type { InstanceItem } from '../position/instance-item.js';
import { cursorContext } from '../position/cursor-context.js';
import { suggestAttributes, suggestMembers, suggestTypeMember } from './suggest-members.js';
import { suggestResources, suggestResourceTypes } from './suggest-resources.js';
import { trySuggestions } from './try-suggestions.js';
import { suggestValues } from './suggest-values.js';
import type { Completion, LanguageOptions } from '../types.js';
import type { Workspace } from '../workspace.js';

export function complete(workspace: Workspace, text: string, offset: number, options: LanguageOptions): Completion[] {
  const context = cursorContext(workspace, text, offset, options);
  if (!context) return [];
  const { cursor, root, isTypeAssumed } = context;
  if (cursor.only) return [cursor.only];
  const item = root?.at(cursor.path);
  const suggestions =
    suggestResourceHere(workspace, cursor, root, options) ?? trySuggestions(suggestAt(cursor, item), cursor, item);
  if (isTypeAssumed && cursor.role === 'member' && item === root)
    suggestions.unshift(suggestTypeMember(root?.type.name));
  return suggestions.flatMap((suggestion) => {
    const insertion = cursor.insert(suggestion, item);
    const { label, kind, detail, documentation, isRequired, mustSupport, consequence } = suggestion;
    return insertion
      ? [{ label, kind, detail, documentation, isRequired, mustSupport, consequence, ...insertion }]
      : [];
  });
}

/** Where a resource or its type is wanted, suggestions do not depend on the type that is written there now. */
function suggestResourceHere(
  workspace: Workspace,
  { role, path, typed }: Cursor,
  root: InstanceItem | undefined,
  options: LanguageOptions,
): Suggestion[] | undefined {
  const isTypeName = role === 'value' && path.at(-1)?.name === 'resourceType';
  const holderPath = isTypeName ? path.slice(0, -1) : path;
  const holder = root?.at(holderPath);
  if (holderPath.length > 0 && holder?.type.kind !== 'resource') return undefined;
  const wanted = { workspace, holder: holderPath.length > 0 ? holder : undefined, profile: options.profile, typed };
  if (isTypeName) return suggestResourceTypes(wanted, Object.keys(holder?.node?.json ?? {}).length <= 1);
  if (role === 'value' || role === 'member-or-resource') return suggestResources(wanted);
  return role === 'member' && !holder ? [suggestTypeMember(undefined)] : undefined;
}

function suggestAt(cursor: Cursor, item: InstanceItem | undefined): Suggestion[] {
  if (!item) return [];
  if (cursor.role === 'attribute') return suggestAttributes(item);
  return cursor.role === 'value' ? suggestValues(item, cursor) : suggestMembers(item, cursor);
}
