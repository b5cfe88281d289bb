// https://hl7.org/fhir/json.html#resources
import { InstanceNode } from '../../../fhir/instance-node.js';
import { objectOf } from '../../../fhir/loose-json.js';
import { releasesWithResource } from '../../../fhir/other-releases.js';
import { closest } from '../../../fhir/suggest.js';
import { isJsonObject, isResource, type JsonObject, type JsonValue } from '../../../fhir/types.js';
import type { FhirDocument } from '../../../formats/document.js';
import type { Rule } from '../../../issues/rule.js';
import { RESOURCE_TYPE } from '../../../issues/rules/structure.js';
import type { Compiler } from '../../compiler.js';
import { inputIssue } from '../../findings.js';
import { changeToAny, renaming } from '../../fixes.js';
import type { Fix, Issue } from '../../../issues/issue.js';
import { isResourceType } from '../../restful-url.js';
import type { Run } from '../../run.js';
import { didYouMean, joined, jsonKind, quote } from '../../../issues/wording.js';

interface Diagnosis {
  broken: Rule;
  message: string;
  /** The property to underline. */
  key?: string;
  fixes?: Fix[];
}

type Start = { root: InstanceNode; refusal?: undefined } | { root?: undefined; refusal: Issue };

/** The root node of a resource, or of an instance of a logical model or datatype profile that was asked for. */
export function findRoot(source: FhirDocument, profiles: readonly string[], compiler: Compiler): Start {
  const { value } = source;
  const root =
    InstanceNode.ofResource(compiler.definitions.model, value) ??
    (isJsonObject(value) ? otherRoot(value, profiles, compiler) : undefined);
  if (root) return { root };
  const { broken, message, key, fixes } = diagnose(value, compiler);
  const pointer = key === undefined ? [] : [key];
  const range = source.locate(pointer, key === 'resourceType' ? 'value' : 'name');
  return {
    refusal: {
      ...inputIssue(broken, message),
      severity: 'fatal',
      pointer,
      ...(range && { range }),
      ...(fixes && { fixes }),
    },
  };
}

export function reportResourceType(node: InstanceNode, run: Run): void {
  if (run.format === 'xml' && node.json?.resourceType === undefined) {
    const message = `${quote(node.name)} must hold one resource, as an element that is named for its type, such as \`<Patient>\`.`;
    return run.report(RESOURCE_TYPE.missing, node, message);
  }
  const { broken, message, key, fixes } = diagnose(node.value, run.compiler);
  const pointer = key === undefined ? node.pointer : [...node.pointer, key];
  run.report(broken, node, message, { pointer, part: key === 'resourceType' ? 'value' : 'name', fixes });
}

function otherRoot(value: JsonObject, profiles: readonly string[], compiler: Compiler): InstanceNode | undefined {
  const { definitions } = compiler;
  const named = value.resourceType;
  const candidates = typeof named === 'string' ? [...profiles, named] : profiles;
  for (const canonical of candidates) {
    const structure = compiler.profile(canonical).rules?.structure;
    if (!structure || structure.kind === 'resource' || structure.kind === 'primitive-type') continue;
    const isNamed = [structure.url, structure.name, structure.id, structure.type.split('/').at(-1)].includes(
      named as string,
    );
    if (named !== undefined && (!isNamed || structure.kind !== 'logical')) continue;
    const isOwnType = structure.kind === 'logical' && structure.derivation !== 'constraint';
    const name = structure.snapshot?.element[0]?.path;
    const type = isOwnType ? compiler.logicalType(structure, name) : definitions.model.type(structure.type);
    if (type) return InstanceNode.root(type, value);
  }
  return undefined;
}

function diagnose(value: JsonValue | undefined, { definitions }: Compiler): Diagnosis {
  if (!isJsonObject(value)) {
    const message = `Expected a resource, which is an object with a \`resourceType\`, but found ${jsonKind(value)}.`;
    return { broken: RESOURCE_TYPE.missing, message };
  }
  const name = value.resourceType;
  if (name === undefined) return diagnoseMissing(value);
  const key = 'resourceType';
  const { release, model } = definitions;
  const elsewhere = typeof name === 'string' ? releasesWithResource(name, definitions) : [];
  if (elsewhere.length > 0) {
    const message = `${quote(name)} is a resource of FHIR ${joined(elsewhere)}, but not of ${release}, which is used here. Check it against that version, or convert it.`;
    return { broken: RESOURCE_TYPE.otherRelease, message, key };
  }
  if (typeof name === 'string' && isResourceType(name, definitions)) {
    const message = `${quote(name)} cannot be used as a \`resourceType\`, because it is abstract or its definition is unusable.`;
    return { broken: RESOURCE_TYPE.unknown, message, key };
  }
  const meant = typeof name === 'string' ? closest(name, model.resourceTypeNames()) : undefined;
  const message = `${quote(name)} is not a resource type of FHIR ${release}.${didYouMean(meant)}`;
  const fixes = changeToAny(meant);
  return { broken: RESOURCE_TYPE.unknown, message, key, fixes };
}

function diagnoseMissing(value: JsonObject): Diagnosis {
  const broken = RESOURCE_TYPE.missing;
  const key = Object.keys(value).find((name) => closest(name, ['resourceType']));
  if (key !== undefined) {
    const message = `The resource has ${quote(key)} but no \`resourceType\`.${didYouMean('resourceType')}`;
    return { broken, message, key, fixes: [renaming('resourceType')] };
  }
  // A Bundle's entry, or the envelope of some API.
  const [wrapper, ...others] = Object.keys(value).filter((name) => isResource(value[name]));
  if (wrapper !== undefined && others.length === 0) {
    const resource = objectOf(value[wrapper]);
    const message = `This is not a resource, but holds one in ${quote(wrapper)}. Use that alone.`;
    return { broken, message, fixes: [{ kind: 'set', title: `Keep only what is in ${wrapper}`, value: resource }] };
  }
  const message = 'A resource must say what it is. Add a `resourceType`, such as `"resourceType": "Patient"`.';
  return { broken, message };
}
