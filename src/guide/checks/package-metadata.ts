// What a FHIR package's manifest must hold: https://hl7.org/fhir/packages.html
import { PACKAGE } from '../../issues/rules/build/artifacts.js';
import type { AssembledGuide } from '../assemble.js';
import { finding } from '../finding.js';
import { placeOfText } from '../sources/files.js';

/** Two or more parts between dots, each a lowercase letter and then lowercase letters, digits or dashes. */
const NAME = /^[a-z][a-z0-9-]*(\.[a-z][a-z0-9-]*)+$/;
/** Semantic Versioning 2.0.0, clauses 2, 9 and 10. */
const VERSION = /^(0|[1-9]\d*)(\.(0|[1-9]\d*)){2}(-[\dA-Za-z-]+(\.[\dA-Za-z-]+)*)?(\+[\dA-Za-z.-]+)?$/;

/** Notes what would keep the guide's `package.tgz` out of a package registry. */
export function checkPackageMetadata({ guide: { metadata, findings }, source }: AssembledGuide): void {
  if (source.layout === 'package') return;
  const { packageId, version, publisher, description } = metadata;
  const manifest = source.manifest?.source;
  const note = (message: string, written?: string): void => {
    const place = manifest && written !== undefined ? placeOfText(written, [manifest]) : undefined;
    findings.push(
      finding(PACKAGE.metadata, place ?? (manifest ? { file: manifest.name, line: 1 } : { file: '.' }), message),
    );
  };
  const where = manifest ? '' : ' in an ImplementationGuide or a `sushi-config.yaml`';
  if (!NAME.test(packageId)) {
    const expected =
      'two or more parts between dots, in lowercase letters, digits and dashes, each beginning with a letter';
    note(
      `A registry would refuse the package name \`${packageId}\`. Set a \`packageId\`${where} that has ${expected}.`,
      packageId,
    );
  }
  if (!VERSION.test(version))
    note(`A registry would refuse the version \`${version}\`. Write it as \`1.2.0\` or \`1.2.0-ballot\`.`, version);
  if (!publisher) note(`The package has no author, which registries ask for. Set the guide's \`publisher\`${where}.`);
  if (!description)
    note(`The package has no description, which registries ask for. Set the guide's \`description\`${where}.`);
}
