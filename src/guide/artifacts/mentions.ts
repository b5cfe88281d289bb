import type { Property, TypeInfo, TypeModel } from '../../fhir/type-model.js';
import { isJsonObject, isResource, type JsonObject, type JsonPointer, type JsonValue } from '../../fhir/types.js';
import type { Usage } from '../model.js';
import type { SourceResource } from '../sources/resource-files.js';

/** A URL or a reference in a resource, which may name another artifact. */
export interface Mention {
  target: string;
  kind: Usage['kind'];
  /** The target must be a definition, which an identifier's system or a reference to a patient need not be. */
  isCanonical: boolean;
  pointer: JsonPointer;
}

export interface Mentions {
  targets: Mention[];
  /** Markdown and XHTML, which may hold links. */
  texts: { text: string; isHtml: boolean; pointer: JsonPointer }[];
  hasInnerResources: boolean;
}

const KINDS = new Map<string, Usage['kind']>([
  ['StructureDefinition.baseDefinition', 'derives'],
  ['SearchParameter.derivedFrom', 'derives'],
  ['OperationDefinition.base', 'derives'],
  ['ElementDefinition.type.profile', 'type'],
  ['ElementDefinition.type.targetProfile', 'target'],
  ['ElementDefinition.binding.valueSet', 'binding'],
  ['ElementDefinition.binding.valueSet[x]', 'binding'],
  ['ElementDefinition.binding.additional.valueSet', 'binding'],
  ['OperationDefinition.parameter.binding.valueSet', 'binding'],
  ['Questionnaire.item.answerValueSet', 'binding'],
  ['ValueSet.compose.include.valueSet', 'includes'],
  ['Meta.profile', 'example'],
  ['Extension.url', 'extension'],
]);
/** The elements whose URL may name a definition, but does not have to. */
const OPEN_KINDS = new Map<string, Usage['kind']>([
  ['ValueSet.compose.include.system', 'includes'],
  ['ElementDefinition.type.code', 'type'],
]);

const scanned = new WeakMap<SourceResource, Mentions>();

export function mentionsIn(source: SourceResource, model: TypeModel): Mentions {
  const known = scanned.get(source);
  if (known) return known;
  const scan = new Scan(model);
  scan.resource(source.resource);
  scanned.set(source, scan.found);
  return scan.found;
}

class Scan {
  readonly found: Mentions = { targets: [], texts: [], hasInnerResources: false };
  private readonly pointer: (string | number)[] = [];

  constructor(private readonly model: TypeModel) {}

  resource(resource: JsonObject & { resourceType: string }): void {
    const type = this.model.resource(resource.resourceType);
    // A snapshot only repeats what the differential and other definitions say.
    const { url, snapshot, ...rest } = resource;
    if (type) this.object(resource.differential ? rest : { ...rest, snapshot }, type);
  }

  private object(object: JsonObject, type: TypeInfo): void {
    for (const key in object) {
      const property = type.properties.get(key.replace(/^_/, ''));
      if (!property) continue;
      const value = object[key];
      this.pointer.push(key);
      if (!Array.isArray(value)) this.item(value, property, object);
      else {
        value.forEach((item, index) => {
          this.pointer.push(index);
          this.item(item, property, object);
          this.pointer.pop();
        });
      }
      this.pointer.pop();
    }
  }

  private item(item: JsonValue | undefined, property: Property, holder: JsonObject): void {
    if (typeof item === 'string') return this.text(item, property, holder);
    if (property.type.kind === 'resource' && isResource(item)) {
      this.found.hasInnerResources = true;
      this.resource(item);
    } else if (isJsonObject(item)) this.object(item, property.type);
  }

  private text(text: string, { typeCode, element }: Property, holder: JsonObject): void {
    if (typeCode === 'markdown' || typeCode === 'xhtml') {
      this.found.texts.push({ text, isHtml: typeCode === 'xhtml', pointer: [...this.pointer] });
      return;
    }
    const { path } = element.definition;
    if (!/^(https?|urn):/.test(text) && path !== 'Reference.reference') return;
    // STU3 binds to a value set through a Reference.
    const stated = this.pointer.at(-2) === 'valueSetReference' ? 'binding' : KINDS.get(path);
    const kind = stated === 'type' && holder.code === 'Extension' ? 'extension' : stated;
    this.found.targets.push({
      target: text,
      kind: kind ?? OPEN_KINDS.get(path) ?? 'refers',
      isCanonical: kind !== undefined || typeCode === 'canonical',
      pointer: [...this.pointer],
    });
  }
}
