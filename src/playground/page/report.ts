import { download, element, fill, part } from '../browser/dom.js';
import { remark } from '../browser/issues.js';
import { describeFailure, WorkerClient } from '../browser/worker-client.js';
import type { SurveyResult } from '../worker/survey.js';
import { NO_MATCHING } from '../links.js';
import { t } from './text.js';
import type { Workbench } from './workbench.js';

/** The dialog with the report on many files. Returns the function that opens it. */
export function mountReport(bench: Workbench): (files: File[]) => Promise<void> {
  const dialog = part<HTMLDialogElement>(bench.root, 'report-dialog');
  const [said, body, save] = [part(dialog, 'said'), part(dialog, 'report'), part(dialog, 'save')];
  const progress = part<HTMLProgressElement>(dialog, 'progress');
  // A worker of its own can be ended at any moment, and gives its memory back when it is.
  const client = new WorkerClient(bench.setup.guide);
  let html = '';
  client.onSurveyProgress = ({ resources, fraction }) => {
    progress.value = fraction || 0;
    fill(body, element('p', { class: 'pg-hint' }, t.report.progress(resources)));
  };
  const show = (result: SurveyResult): void => {
    const { verdict, counts, files } = result;
    html = result.html;
    dialog.dataset.report = verdict;
    fill(said, element('strong', {}, t.verdict[verdict]), ` ${t.report.done(counts.resources, files)}`);
    // The report's own Content-Security-Policy allows it no script and no request.
    fill(body, element('iframe', { title: t.report.title, srcdoc: html }));
    save.hidden = false;
  };
  save.addEventListener('click', () => download('report.html', html));
  part(dialog, 'close').addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => {
    client.stop();
    fill(body);
  });

  return async (files) => {
    const profile = bench.readersProfile === NO_MATCHING ? undefined : bench.readersProfile;
    client.stop();
    client.additions = bench.additions.current;
    delete dialog.dataset.report;
    [save.hidden, progress.hidden, progress.value] = [true, false, 0];
    fill(said, t.report.reading(files.length));
    fill(body);
    if (!dialog.open) dialog.showModal();
    try {
      show(await client.call('survey', files, { profile, match: bench.profile !== NO_MATCHING }));
    } catch (error) {
      fill(said, element('strong', {}, t.verdict.failed));
      fill(body, remark('error', describeFailure(error)));
    }
    progress.hidden = true;
    client.stop();
  };
}
