// https://hl7.org/fhir/capabilitystatement.html. A server receives requests, and a client sends them.
import { typeUrl } from '../fhir/canonical.js';
import { objectOf, objectsOf, textOf, textsOf } from '../fhir/loose-json.js';
import type { JsonObject } from '../fhir/types.js';
import { both, changeOf, compatible, forBoth, paired, shown, within } from './change.js';
import type { Change, Impact, Pair, Party } from './change.js';
import { unversioned } from './sides.js';

/** One thing that a system does. */
interface Capability {
  /** Where it is stated, and what it is: `server Patient interaction read`. */
  name: string;
  /** SHALL, SHOULD, MAY or SHOULD-NOT, or `supported` where the statement has no such word. */
  expectation: string;
  /** Who has to implement it. */
  party: Party;
  /** What else identifies its behaviour, such as a search parameter's type and definition. */
  detail?: string;
  /** The name of the capability that it is part of. */
  parent?: string;
}

/** The fields whose values are each a capability, and those whose objects are. */
const VALUES = [
  'format patchFormat instantiates imports implementationGuide compartment profile supportedProfile',
  'searchInclude searchRevInclude referencePolicy versioning conditionalRead conditionalDelete',
  'readHistory updateCreate conditionalCreate conditionalUpdate conditionalPatch cors',
].flatMap((line) => line.split(' '));
const OBJECTS =
  'rest security service resource interaction searchParam operation messaging supportedMessage document'.split(' ');
const NOT_SUPPORTED = ['false', 'not-supported', 'no-version'];

export function compareCapabilities(statements: Pair<JsonObject>): Change[] {
  const lists = both(statements, (statement) => capabilitiesIn(statement, undefined, 'receivers'));
  const names = both(lists, (list) => new Set(list.map(({ name }) => name)));
  const changes = paired(lists, ({ name }) => name).flatMap(({ before, after }) => {
    const { name, parent } = (after ?? before) as Capability;
    // The parts of something that came or went are not listed again.
    if (parent && !(names.before.has(parent) && names.after.has(parent))) return [];
    const hasShallPart = lists.after.some((part) => !before && part.parent === name && part.expectation === 'SHALL');
    const impact = impactOfCapability({ before, after }, hasShallPart && after?.expectation === 'supported');
    return within(name, [
      ...changeOf('capability', before?.expectation, after?.expectation, impact),
      ...(before?.detail && after?.detail
        ? changeOf('definition', before.detail, after.detail, forBoth('undecided'))
        : []),
    ]);
  });
  const { before, after } = both(statements, ({ fhirVersion }) =>
    textOf(fhirVersion)?.split('.').slice(0, 2).join('.'),
  );
  return [...changeOf('fhirVersion', before, after, forBoth('undecided')), ...changes];
}

function impactOfCapability({ before, after }: Partial<Pair<Capability>>, hasShallPart: boolean): Impact {
  const { party } = (after ?? before) as Capability;
  const isPromised = (capability?: Capability): boolean =>
    ['SHALL', 'supported'].includes(capability?.expectation ?? '');
  if (isPromised(before) && !isPromised(after)) {
    return { breaks: [party === 'senders' ? 'receivers' : 'senders'], reason: 'capabilityDropped' };
  }
  if (!isPromised(before) && (after?.expectation === 'SHALL' || hasShallPart)) {
    return { breaks: [party], reason: 'capabilityRequired' };
  }
  if (isPromised(after)) return compatible(before && isPromised(before) ? 'equivalent' : 'optionAdded');
  return compatible('advisory');
}

function capabilitiesIn(holder: JsonObject, parent: string | undefined, party: Party): Capability[] {
  const named = (...words: unknown[]): string => textsOf([parent, ...words]).join(' ');
  const values = VALUES.flatMap((field) =>
    [holder[field] ?? []].flat().flatMap((value, index): Capability[] => {
      // STU3 has a Reference where later releases have a canonical URL.
      const [text] = unversioned(shown(objectOf(value).reference ?? value ?? undefined));
      if (text === undefined || NOT_SUPPORTED.includes(text)) return [];
      const expectation = expectationOf([holder[`_${field}`]].flat()[index]);
      return [{ name: named(field, text !== 'true' && text), expectation, party, parent }];
    }),
  );
  const combinations = extensionsOf(holder, 'search-parameter-combination').map((combination): Capability => {
    const required = objectsOf(combination.extension).filter(({ url }) => url === 'required');
    const name = named(
      'searchParam',
      textsOf(required.map(({ valueString }) => valueString))
        .sort()
        .join('+'),
    );
    return { name, expectation: expectationOf(combination), party, parent };
  });
  const objects = OBJECTS.flatMap((field) =>
    objectsOf(holder[field]).flatMap((part) => {
      const definition = unversioned(objectOf(part.definition).reference ?? part.definition);
      const key = part.name ?? part.code ?? part.type ?? part.mode ?? objectsOf(part.coding)[0]?.code;
      const name = ['rest', 'resource'].includes(field)
        ? named(key)
        : named(field, key, ...(field === 'supportedMessage' ? definition : []));
      const own = ['client', 'sender', 'producer'].includes(textOf(part.mode) ?? '') ? 'senders' : party;
      const detail = definition.length > 0 ? textsOf([part.type, ...definition]).join(' ') : textOf(part.type);
      return [
        { name, expectation: expectationOf(part), party: own, detail, parent },
        ...capabilitiesIn(part, name, own),
      ];
    }),
  );
  return [...values, ...combinations, ...objects];
}

function extensionsOf(holder: unknown, name: string): JsonObject[] {
  return objectsOf(objectOf(holder).extension).filter(({ url }) => url === typeUrl(`capabilitystatement-${name}`));
}

function expectationOf(holder: unknown): string {
  return textOf(extensionsOf(holder, 'expectation')[0]?.valueCode) ?? 'supported';
}
