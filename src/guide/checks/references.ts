// Checks references between a guide's examples, which the validator cannot, since it sees one resource at a time.
import { CORE_STRUCTURE, withoutVersion } from '../../fhir/canonical.js';
import type { Definitions } from '../../fhir/definitions.js';
import type { InstanceNode } from '../../fhir/instance-node.js';
import { closest } from '../../fhir/suggest.js';
import type { JsonPointer } from '../../fhir/types.js';
import { EXAMPLE } from '../../issues/rules/build/artifacts.js';
import { isError } from '../../issues/verdict.js';
import type { Report } from '../../validator/checker.js';
import type { Issue } from '../../issues/issue.js';
import { isResourceType, profiledType } from '../../validator/restful-url.js';
import { addressOf } from '../addresses/address.js';
import type { Item } from '../artifacts/items.js';
import type { AssembledGuide } from '../assemble.js';
import { Memo } from '../cache/memo.js';
import type { Finding } from '../model.js';
import { finding, listOf } from '../finding.js';
import { checkerFor } from './checkers.js';

/** A reference from an example to a resource outside it. */
export interface OutwardReference {
  /** `Type/id`. */
  address: string;
  path: string;
  pointer: JsonPointer;
  /**
   * One list of target profiles for each element definition that applies. The target must meet one profile of each
   * list.
   */
  targetProfiles: string[][];
}

const MOST_SUGGESTIONS = 200;

const trials = new Memo<Issue | undefined>();

/** The report must have been made with `trace`. Bundles are skipped: the validator resolves references within them. */
export function outwardReferences({ root, matches }: Report, definitions: Definitions): OutwardReference[] {
  const found: OutwardReference[] = [];
  const nodes: InstanceNode[] = root ? [root] : [];
  for (const node of nodes) {
    if (node.type.name === 'Bundle' || node.type.name === 'Parameters') continue;
    for (const child of node.children) if (child.type.kind !== 'primitive') nodes.push(child);
    const address = node.type.name === 'Reference' ? addressIn(node.text('reference') ?? '', definitions) : undefined;
    if (address === undefined) continue;
    const holder = node.parent?.type.name === 'CodeableReference' ? node.parent : node;
    const targetProfiles = (matches?.get(holder) ?? []).map(({ tree }) =>
      (tree.element.type ?? []).flatMap(({ code, targetProfile = [] }) =>
        code === holder.type.name ? targetProfile : [],
      ),
    );
    found.push({ address, path: node.path, pointer: [...node.pointer, 'reference'], targetProfiles });
  }
  return found;
}

function addressIn(reference: string, definitions: Definitions): string | undefined {
  const [, address, type = ''] = /^((\w+)\/[\w.-]+)(\/_history\/[\w.-]+)?$/.exec(reference) ?? [];
  return isResourceType(type, definitions) ? address : undefined;
}

export function referenceFindings(
  assembled: AssembledGuide,
  references: ReadonlyMap<Item, readonly OutwardReference[]>,
): Finding[] {
  const valid = assembled.items.filter(({ source }) => source.role !== 'invalid');
  const byAddress = new Map(valid.map((item) => [addressOf(item.artifact), item]));
  let suggestions = 0;
  return [...references].flatMap(([{ source, artifact }, outward]) =>
    outward.flatMap((reference) => {
      const { address, path, pointer } = reference;
      const details = { slug: artifact.slug, path };
      const target = byAddress.get(address);
      if (target) {
        const fault = targetFault(reference, target, assembled);
        return fault ? [finding(EXAMPLE.target, source.placeOf(pointer), fault, details)] : [];
      }
      const sameType = (): string[] =>
        [...byAddress.keys()].filter((each) => each.split('/')[0] === address.split('/')[0]);
      const meant = suggestions++ < MOST_SUGGESTIONS ? closest(address, sameType()) : undefined;
      const message = `The guide has no \`${address}\`, so the reference leads to no page and its target is not checked.${meant ? ` Did you mean \`${meant}\`?` : ''}`;
      return [finding(EXAMPLE.reference, source.placeOf(pointer), message, details)];
    }),
  );
}

function targetFault(
  { address, targetProfiles }: OutwardReference,
  target: Item,
  { guide, source, revisions }: AssembledGuide,
): string | undefined {
  const { slug, resource, example } = target.artifact;
  for (const allowed of targetProfiles) {
    const profiles = candidates(allowed, resource.resourceType, guide.definitions);
    // A target that claims one of the profiles has been checked against it, and has its own findings.
    if (profiles.some((profile) => example?.profiles.includes(withoutVersion(profile)))) continue;
    const faults = profiles.map((profile) =>
      trials.get(`${source.location} ${slug} ${profile}`, [revisions.of(target), revisions.whole], () =>
        addedError(target, profile, guide.definitions),
      ),
    );
    if (!faults[0] || faults.includes(undefined)) continue;
    const which =
      profiles.length > 1
        ? `one of ${listOf(profiles)}, but meets none. Of the first`
        : `${listOf(profiles)}, but does not`;
    return `\`${address}\` must meet ${which}: ${faults[0].message}`;
  }
  return undefined;
}

/** The profiles to try on the target. None if any resource of its type is allowed, or if one of them is not loaded. */
function candidates(allowed: string[], resourceType: string, definitions: Definitions): string[] {
  const fitting = allowed.filter((url) =>
    [resourceType, 'Resource', undefined].includes(profiledType(url, definitions)),
  );
  const isOpen = (url: string): boolean =>
    !definitions.find(url) || withoutVersion(url) === `${CORE_STRUCTURE}${profiledType(url, definitions)}`;
  return fitting.some(isOpen) ? [] : fitting;
}

function addedError({ artifact }: Item, profile: string, definitions: Definitions): Issue | undefined {
  const keyOf = ({ rule, path }: Issue): string => `${rule} ${path}`;
  const own = new Set(artifact.issues.map(keyOf));
  const { issues } = checkerFor(artifact, definitions).check(artifact.resource, { profiles: [profile], fixes: false });
  return issues.find((issue) => isError(issue) && issue.source !== undefined && !own.has(keyOf(issue)));
}
