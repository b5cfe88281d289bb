import { CORE_STRUCTURE, typeUrl, withoutVersion } from '../../fhir/canonical.js';
import type { Diagnosis } from '../../language/types.js';
import type { Issue, RuleSource } from '../../issues/issue.js';
import type { Setup } from '../setup.js';

/** Where the guide, or the specification, describes a definition, an element or a rule. */
export class GuideLinks {
  private readonly pages: Map<string, string>;

  constructor(pages: Setup['pages']) {
    this.pages = new Map(pages);
  }

  /** HL7's canonical URLs lead to their pages; other people's need not. */
  page(canonical: string): string | undefined {
    const url = withoutVersion(canonical);
    return this.pages.get(url) ?? (/^http:\/\/(hl7\.org\/fhir|terminology\.hl7\.org)\//.test(url) ? url : undefined);
  }

  element({ profile, elementId, constraintKey }: RuleSource): string | undefined {
    const page = this.pages.get(withoutVersion(profile));
    if (page === undefined) return this.page(profile);
    const isInSite = !/^https?:/.test(page);
    if (constraintKey && isInSite) return `${page}#inv-snap`;
    const anchor = !isInSite && profile.startsWith(CORE_STRUCTURE) ? elementId.replaceAll('[x]', '_x_') : elementId;
    return page.replace(/\.html(#.*)?$/, () => `-definitions.html#${anchor}`);
  }

  /** An issue that no one profile is behind leads to the top-level element that it lies in. */
  rule(
    { source, path }: Issue,
    { profiles, resourceType }: Pick<Diagnosis, 'profiles' | 'resourceType'>,
  ): string | undefined {
    if (source) return source.elementId === '' ? this.page(source.profile) : this.element(source);
    const [, type, name, choice] = /^(\w+)(?:\.(\w+)(\.ofType)?)?/.exec(path) ?? [];
    if (!type) return undefined;
    const elementId = name ? `${type}.${name}${choice ? '[x]' : ''}` : type;
    return this.element({ profile: profiles[0]?.url ?? typeUrl(resourceType ?? type), elementId });
  }
}
