import { expect, it } from 'vitest';
import { folderWith, profile } from '../../../../tests/support/guide-sources.js';
import { loadProject } from '../../../guide/load.js';
import { reportFault } from '../../pages/page-fault.js';
import { pageFile } from '../output/finish.js';
import { Session } from './session.js';

it('reports a page that cannot be rendered once, as page-failed, and leaves the guide as it was', async () => {
  const project = await loadProject(folderWith({ 'clinic.json': profile('clinic') }));
  const before = structuredClone(project.guides[0].findings);
  const session = new Session(project);
  const failing = async (context) => reportFault(context, new Error('No such view.')).message;
  const views = session.ownPages().filter(({ kind }) => kind === 'artifact');
  for (const page of [...views, ...views]) await pageFile(session, page, failing).contents();

  const fault = { rule: 'page-failed', severity: 'error', file: 'clinic.json', slug: 'StructureDefinition-clinic' };
  expect(session.withFaults().guides[0].findings.slice(before.length)).toMatchObject([fault]);
  expect(session.contextOf(session.pages.get('qa')).guide.findings.at(-1)).toMatchObject(fault);
  expect(project.guides[0].findings).toEqual(before);
});
