// Reports the settings in SUSHI's configuration that have no effect because they are misspelt or of the wrong shape.
import { isAlias, isMap, isScalar, parseDocument, visit, type Pair } from 'yaml';
import { closest } from '../../fhir/suggest.js';
import { SOURCE } from '../../issues/rules/build/sources.js';
import type { Finding } from '../model.js';
import { finding } from '../finding.js';
import { placeAt, type SourceText } from './files.js';

/** The settings whose value is a mapping, each with a sample entry to show in messages. */
const MAPPINGS = new Map([
  ['dependencies', 'hl7.fhir.us.core: 6.1.0'],
  ['pages', 'index.md:'],
  ['menu', 'Home: index.html'],
  ['groups', 'GroupId:'],
  ['resources', 'Patient/example:'],
  ['global', 'Patient: <URL of a profile>'],
  ['parameters', 'path-resource: input/more'],
  ['instanceOptions', 'setMetaProfile: never'],
]);
const REQUIRED = ['canonical', 'fhirVersion'];
const SETTINGS = [
  ...REQUIRED,
  ...MAPPINGS.keys(),
  ...`id meta implicitRules language text contained extension modifierExtension url identifier version name title status
    versionAlgorithmString versionAlgorithmCoding experimental date publisher contact description useContext purpose
    jurisdiction copyright copyrightLabel packageId license definition templates template history indexPageContent
    copyrightYear copyrightyear releaseLabel releaselabel FSHOnly applyExtensionMetadataToRoot`.split(/\s+/),
];

export function sushiConfigFaults(source: SourceText): Finding[] {
  const document = parseDocument(source.text, { schema: 'failsafe', uniqueKeys: false });
  const findings: Finding[] = [];
  const report = ({ key }: Partial<Pair>, message: string): number =>
    findings.push(finding(SOURCE.setting, placeAt(source, (isScalar(key) && key.range?.[0]) || 0), message));
  const settings = isMap(document.contents) ? document.contents.items : [];
  for (const name of REQUIRED.filter((each) => !document.get(each))) {
    report({}, `The setting \`${name}\` is missing, so it is guessed from the resources.`);
  }
  for (const setting of settings) {
    const fault = faultOf(setting);
    if (fault) report(setting, fault);
  }
  visit(document, {
    Map(_, { items }) {
      const last = new Map(items.map((item) => [String(item.key), item]));
      for (const item of items.filter((each) => last.get(String(each.key)) !== each)) {
        report(item, `\`${String(item.key)}\` is given again further down, which is what counts. Merge the two.`);
      }
    },
  });
  return findings;
}

function faultOf({ key, value }: Pair): string | undefined {
  const name = String(key);
  if (!SETTINGS.includes(name)) {
    // Anything else may be there for another tool, or to hold a YAML anchor.
    const meant = closest(name, SETTINGS);
    return meant && `There is no setting \`${name}\`, so it has no effect. Did you mean \`${meant}\`?`;
  }
  const isEmpty = value === null || (isScalar(value) && value.value === '');
  if (name === 'date' && !isEmpty && !/^\d{4}(-\d\d(-\d\d(T.+)?)?)?$/.test(String(value)))
    return `\`${String(value)}\` is not a date as FHIR writes them. Write it as YYYY-MM-DD.`;
  if (!MAPPINGS.has(name) || isEmpty || isMap(value) || isAlias(value)) return undefined;
  return `\`${name}\` has no effect, because it must hold indented lines such as \`${MAPPINGS.get(name)}\`, without dashes.`;
}
