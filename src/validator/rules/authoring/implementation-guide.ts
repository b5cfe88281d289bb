// https://hl7.org/fhir/implementationguide-definitions.html, and for package ids https://hl7.org/fhir/packages.html
import { parseCanonical } from '../../../fhir/canonical.js';
import type { InstanceNode } from '../../../fhir/instance-node.js';
import { GUIDE } from '../../../issues/rules/conformance.js';
import type { RuleContext } from '../../context.js';
import { quote } from '../../../issues/wording.js';
import { checkProfileIsFor } from './capability-statement.js';
import { repeated } from './linked-definitions.js';

const PACKAGE_ID = /^[a-z][a-z\d_-]*(\.[a-z\d][a-z\d_-]*)+$/;
/** Older packages have capitals in their ids, which tools still load. */
const LOADABLE_ID = new RegExp(PACKAGE_ID, 'i');
const PACKAGE_VERSION = /^(\d+(\.(\d+|x|\*)){0,2}([-+][\w.+-]+)?|current(\$.+)?|dev|latest)$/;

export function checkImplementationGuide(node: InstanceNode, context: RuleContext): void {
  const dependencies = node.all('dependsOn');
  for (const holder of [node, ...dependencies]) checkPackageId(holder.child('packageId'), context);
  for (const dependency of dependencies) checkDependency(dependency, node, context);
  for (const duplicate of repeated(dependencies, packageOf)) {
    context.report(
      GUIDE.dependency,
      duplicate,
      `The dependency ${quote(packageOf(duplicate))} is listed twice. Remove one.`,
    );
  }
  for (const global of node.all('global')) {
    const profile = global.child('profile');
    if (profile) checkProfileIsFor(profile, global.text('type'), GUIDE.global, context);
  }
  const definition = node.child('definition');
  const listed = [...(definition?.all('resource') ?? []), ...pagesIn(definition)];
  for (const duplicate of repeated(listed, locationOf)) {
    context.report(
      GUIDE.duplicate,
      duplicate,
      `The ${duplicate.name} ${quote(locationOf(duplicate))} is listed twice. Remove one.`,
    );
  }
}

function checkPackageId(node: InstanceNode | undefined, context: RuleContext): void {
  if (typeof node?.value !== 'string' || PACKAGE_ID.test(node.value)) return;
  const message = `${quote(node.value)} is not a package id that a registry accepts. Use two or more lower-case parts joined by dots, such as \`example.fhir.core\`.`;
  const isUnloadable = node.parent?.name === 'dependsOn' && !LOADABLE_ID.test(node.value);
  context.report(GUIDE.dependency, node, message, { severity: isUnloadable ? 'error' : 'warning' });
}

function checkDependency(dependency: InstanceNode, guide: InstanceNode, context: RuleContext): void {
  const [packageId, version] = [dependency.text('packageId'), dependency.child('version')];
  if (packageId !== undefined && packageOf(dependency) === packageOf(guide)) {
    context.report(
      GUIDE.dependency,
      dependency,
      `The guide depends on itself, ${quote(packageId)}. Remove the dependency.`,
    );
  }
  const pinned = parseCanonical(dependency.text('uri') ?? '').version;
  if (pinned && pinned !== version?.value) {
    const message = `The \`uri\` asks for version ${quote(pinned)}, but packages are loaded by \`version\`. Put it there.`;
    context.report(GUIDE.dependency, version ?? dependency, message, { severity: 'error' });
  } else if (packageId !== undefined && !version) {
    const message = `The dependency ${quote(packageId)} has no \`version\`, so builds may differ from day to day. State one.`;
    context.report(GUIDE.dependency, dependency, message);
  } else if (typeof version?.value === 'string' && !PACKAGE_VERSION.test(version.value)) {
    context.report(GUIDE.dependency, version, `${quote(version.value)} is not a package version, such as \`1.2.0\`.`);
  }
}

function packageOf(node: InstanceNode): string | undefined {
  const packageId = node.text('packageId');
  return packageId && `${packageId}#${node.text('version') ?? ''}`;
}

function pagesIn(holder: InstanceNode | undefined): InstanceNode[] {
  return holder?.all('page').flatMap((page) => [page, ...pagesIn(page)]) ?? [];
}

function locationOf(entry: InstanceNode): string | undefined {
  return entry.name === 'page' ? entry.text('name') : entry.child('reference')?.text('reference');
}
