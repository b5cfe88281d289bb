import { fill, messageOf, part, withCode } from '../browser/dom.js';
import { watchTheme } from '../browser/theme.js';
import { WorkerClient } from '../browser/worker-client.js';
import { readOpening } from '../links.js';
import type { Setup } from '../setup.js';
import { mountAddress } from './address.js';
import { createAssistant } from './assistant.js';
import { mountChoices, startFrom } from './choices.js';
import { mountCapabilities } from './capabilities.js';
import { mountCoverage } from './coverage.js';
import { DefinitionsPane } from './definitions-pane.js';
import { mountDownloads } from './download-menu.js';
import { mountDraft } from './draft.js';
import { mountFhirPathBox } from './fhirpath-box.js';
import { mountFiles } from './files.js';
import { formatText, mountFormats } from './formats.js';
import { loadEditor } from './load-editor.js';
import { mountOffline } from './offline.js';
import { mountPaste, takePaste } from './paste.js';
import { Problems } from './problems.js';
import { mountReleases } from './release-choice.js';
import { settingsFor } from './replacement.js';
import { mountSharing } from './sharing.js';
import { chooseStart } from './start.js';
import { Tabs } from './tabs.js';
import { mountTerminologyServer } from './terminology-server.js';
import { t } from './text.js';
import { mountVerdict, showVerdict } from './verdict.js';
import { Workbench } from './workbench.js';

async function open(root: HTMLElement): Promise<void> {
  const setup = JSON.parse(part(root, 'setup').textContent) as Setup;
  const opening = readOpening(location.search);
  const client = new WorkerClient(setup.guide);
  const running = client.start();
  const starting = chooseStart(setup, opening);
  // The worker loads its definitions and works out the first verdict while Monaco loads; the real check reports failures.
  starting
    .then((start) =>
      start.definitions ? undefined : client.call('check', start.text, settingsFor(start.profile, {}, start).all),
    )
    .catch(() => undefined);
  const [start, { InstanceEditor, TextEditor }] = await Promise.all([
    starting,
    loadEditor(Promise.all([running, starting])),
  ]);

  const pasted = part<HTMLTextAreaElement>(root, 'early-paste').value;
  fill(part(root, 'editor'));
  const editor = new InstanceEditor(part(root, 'editor'), {
    text: start.text,
    label: t.editorHelp,
    assistant: createAssistant(() => bench),
    onFormat: () => formatText(bench),
  });
  const bench: Workbench = new Workbench(root, setup, editor, client);
  const tabs = new Tabs(root);
  mountVerdict(bench);
  new Problems(bench).mount();
  mountCoverage(bench, tabs);
  mountCapabilities(bench);
  mountFhirPathBox(bench, tabs, opening);
  mountChoices(bench);
  mountFormats(bench);
  const definitions = new DefinitionsPane(bench, (host, text) => new TextEditor(host, text, t.definitions.editorHelp));
  mountFiles(bench, definitions);
  mountDownloads(bench);
  mountPaste(bench);
  void mountReleases(bench);
  mountOffline(bench);
  mountSharing(bench);
  mountTerminologyServer(bench);
  bench.begin(start);
  mountDraft(bench, start.isDraft ?? false);
  mountAddress(bench);
  for (const waiting of root.querySelectorAll('[inert]')) waiting.removeAttribute('inert');
  if (pasted !== '') takePaste(bench, pasted);
  else if (start.text === '' && start.profile && !start.notice) await startFrom(bench, start.profile);
}

/** Inside another page of the site, the playground drops its own header and follows that page's theme. */
function embed(root: HTMLElement, host: Document): void {
  root.dataset.embedded = '';
  document.body.replaceChildren(root);
  watchTheme(() => (document.documentElement.dataset.theme = host.documentElement.dataset.theme), host);
}

const root = part(document, 'playground');
if (frameElement?.matches('[data-inline-playground]')) embed(root, frameElement.ownerDocument);
open(root).catch((error: unknown) => {
  // Whatever was pasted meanwhile stays on the page.
  root.querySelector('[data-part="editor"] > .pg-hint')?.remove();
  showVerdict(root, 'failed', [], withCode(messageOf(error)));
  part(root, 'retry').addEventListener('click', () => location.reload());
});
