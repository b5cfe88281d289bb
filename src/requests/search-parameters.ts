import type { Definitions } from '../fhir/definitions.js';
import { InstanceNode } from '../fhir/instance-node.js';
import { objectOf, textOf } from '../fhir/loose-json.js';
import { closest } from '../fhir/suggest.js';
import type { SearchParameter } from '../fhir/types.js';
import { FhirPathEngine, FhirPathError, type FhirPathHost, type PathItem } from '../fhirpath/engine.js';
import { didYouMean } from '../issues/wording.js';
import { referenceText } from '../validator/resolve-reference.js';
import { Refusal } from './refusal.js';
import type { ResourceStore } from './store.js';

const COMMON_CODES = new Set(['_id', '_profile', '_lastUpdated', '_tag', '_security']);

/** Parameters that the specification defines in prose. Even if one has an expression, evaluating it would be wrong. */
const UNSUPPORTED = /^_(contained(Type)?|filter|list|type|in|text|content|query)$/;
const RESULT_PARAMETERS = '_count _sort _include _revinclude _summary _elements _total _format _pretty'.split(' ');

/** The search parameters of a guide and its release, and the values that they select. */
export class SearchParameters {
  private readonly engine = new FhirPathEngine();
  private byBase?: Map<string, SearchParameter[]>;

  constructor(private readonly definitions: Definitions) {}

  /** The parameters of a resource type and its ancestors, the guide's before the specification's. */
  of(type: string): SearchParameter[] {
    const byBase = (this.byBase ??= this.index());
    return (this.definitions.model.type(type)?.ancestry ?? []).flatMap((base) => byBase.get(base) ?? []);
  }

  /** The first parameter with this code, preferring one of type `kind`: some guides give a reference the wrong type. */
  find(type: string, code: string, kind?: SearchParameter['type']): SearchParameter | undefined {
    const candidates = this.of(type).filter((parameter) => parameter.code === code);
    const usable = candidates.filter(({ expression }) => expression);
    return usable.find((parameter) => parameter.type === kind) ?? usable[0] ?? candidates[0];
  }

  /** Like `find`, but throws a Refusal if the parameter does not exist or is not supported. */
  require(type: string, code: string, kind?: SearchParameter['type']): SearchParameter {
    const parameter = this.find(type, code, kind);
    if (parameter?.expression && !UNSUPPORTED.test(code)) return parameter;
    if (parameter || UNSUPPORTED.test(code)) throw new Refusal('not-supported', `\`${code}\` is not supported here.`);
    const suggestion = didYouMean(closest(code, [...this.of(type).map((known) => known.code), ...RESULT_PARAMETERS]));
    throw new Refusal('not-supported', `\`${code}\` is not a search parameter of \`${type}\`.${suggestion}`);
  }

  /**
   * The components of a composite parameter, whose expressions are relative to the composite's value:
   * https://hl7.org/fhir/search.html#composite
   */
  components({ code, base = [], component = [] }: SearchParameter): SearchParameter[] {
    return component.map(({ definition, expression }) => {
      // STU3 names the definition by a Reference.
      const url = textOf(definition) ?? textOf(objectOf(definition).reference) ?? '';
      const part = this.definitions.get('SearchParameter', url) ?? this.namedBy(url, base[0] ?? '');
      if (part) return { ...part, expression };
      throw new Refusal('not-supported', `\`${code}\` has the component \`${url}\`, which is not available.`);
    });
  }

  /** STU3's composites name shared parameters by URLs that do not exist: `Observation-code` for `clinical-code`. */
  private namedBy(url: string, type: string): SearchParameter | undefined {
    const [, code] = url.split(`http://hl7.org/fhir/SearchParameter/${type}-`);
    return code === undefined ? undefined : this.find(type, code);
  }

  values(parameter: SearchParameter, resource: InstanceNode, store: ResourceStore): PathItem[] {
    const host: FhirPathHost = {
      resolve: (reference) => this.target(reference, store),
      memberOf: () => undefined,
      conformsTo: () => undefined,
    };
    let items: readonly PathItem[];
    try {
      items = this.engine.evaluate(parameter.expression ?? '{}', resource, host);
    } catch (error) {
      if (!(error instanceof FhirPathError)) throw error;
      throw new Refusal(
        'not-supported',
        `The expression of \`${parameter.code}\` cannot be evaluated: ${error.message}`,
      );
    }
    return items.flatMap(searchedValues);
  }

  /** The references among a parameter's values that can point at one of its target types. */
  references(parameter: SearchParameter, resource: InstanceNode, store: ResourceStore): InstanceNode[] {
    const targets: readonly string[] = parameter.target ?? [];
    return this.values(parameter, resource, store).filter((item): item is InstanceNode => {
      if (!(item instanceof InstanceNode)) return false;
      const type = targets.length > 0 && item.type.kind !== 'primitive' && this.target(item, store)?.type;
      return !type || targets.some((target) => type.isA(target));
    });
  }

  /**
   * A reference's target, or an empty resource of its type if the target is not stored: `resolve() is Patient` must be
   * true for `Patient/1` either way.
   */
  private target(reference: InstanceNode, store: ResourceStore): InstanceNode | undefined {
    const resourceType = store.parse(referenceText(reference))?.type ?? reference.text('type');
    return store.resolve(reference) ?? InstanceNode.ofResource(this.definitions.model, { resourceType });
  }

  private index(): Map<string, SearchParameter[]> {
    const byBase = new Map<string, SearchParameter[]>();
    for (const located of this.definitions.list('SearchParameter')) {
      const isBundled = located.source.origin === 'bundled';
      // The core packages mix made-up examples in with the real parameters.
      if (isBundled && located.entry.id?.startsWith('example')) continue;
      const parameter = this.definitions.read(located) as SearchParameter;
      // Guides often redefine `_id` and `_profile` inexactly, so the specification's definitions are used instead.
      if (!isBundled && COMMON_CODES.has(parameter.code)) continue;
      for (const base of parameter.base ?? []) byBase.set(base, [...(byBase.get(base) ?? []), parameter]);
    }
    return byBase;
  }
}

/** The values to compare for an item: an extension's value, and nothing for a primitive that has only extensions. */
function searchedValues(item: PathItem): readonly PathItem[] {
  if (!(item instanceof InstanceNode)) return [item];
  if (item.type.name === 'Extension') return item.all('value').flatMap(searchedValues);
  return item.type.kind === 'primitive' && item.value === undefined ? [] : [item];
}
