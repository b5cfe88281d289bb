import type { Cursor, Suggestion } from '../position/cursor.js';
import type { Place } from '../position/place.js';
import { situate } from '../position/situate.js';
import { suggestAttributes, suggestMembers, suggestTypeMember } from './suggest-members.js';
import { suggestResources, suggestResourceTypes } from './suggest-resources.js';
import { suggestValues } from './suggest-values.js';
import type { Completion } from '../types.js';
import type { Workspace } from '../workspace.js';

export function complete(
  workspace: Workspace,
  text: string,
  offset: number,
  profile: string | undefined,
): Completion[] {
  const situated = situate(workspace, text, offset, profile);
  if (!situated) return [];
  const { cursor, root, isTypeAssumed } = situated;
  if (cursor.only) return [cursor.only];
  const place = root?.at(cursor.path);
  const suggestions = suggestResourceHere(workspace, cursor, root, profile) ?? suggestAt(cursor, place);
  if (isTypeAssumed && cursor.role === 'member' && place === root)
    suggestions.unshift(suggestTypeMember(root?.type.name));
  return suggestions.flatMap((suggestion) => {
    const insertion = cursor.insert(suggestion, place);
    const { label, kind, detail, documentation, isRequired, mustSupport } = suggestion;
    return insertion ? [{ label, kind, detail, documentation, isRequired, mustSupport, ...insertion }] : [];
  });
}

/** Where a resource or its type is wanted, the resource that is there now is no guide. */
function suggestResourceHere(
  workspace: Workspace,
  { role, path }: Cursor,
  root: Place | undefined,
  profile: string | undefined,
): Suggestion[] | undefined {
  const isTypeName = role === 'value' && path.at(-1)?.name === 'resourceType';
  const holderPath = isTypeName ? path.slice(0, -1) : path;
  const holder = root?.at(holderPath);
  if (holderPath.length > 0 && holder?.type.kind !== 'resource') return undefined;
  const wanted = { workspace, holder: holderPath.length > 0 ? holder : undefined, profile };
  if (isTypeName) return suggestResourceTypes(wanted);
  if (role === 'value' || role === 'member-or-resource') return suggestResources(wanted);
  return role === 'member' && !holder ? [suggestTypeMember(undefined)] : undefined;
}

function suggestAt(cursor: Cursor, place: Place | undefined): Suggestion[] {
  if (!place) return [];
  if (cursor.role === 'attribute') return suggestAttributes(place);
  return cursor.role === 'value' ? suggestValues(place, cursor) : suggestMembers(place, cursor);
}
