import { createApi, type Api } from './api.js';
import { Downloads, notify } from './downloads.js';
import { loadScript, WorkerFailure, type Call, type Reply } from './protocol.js';
import { loadGuide, type SiteGuide } from './site-definitions.js';

const downloads = new Downloads();
/** By the folder of its release. */
const guides = new Map<string, SiteGuide>();
let current: { revision?: number; api: Api } | undefined;

async function apiFor({ guide: id, additions }: Call): Promise<Api> {
  if (current && current.revision === additions?.revision) return current.api;
  const folder = additions?.releaseFolder ?? '';
  const guide = guides.get(folder) ?? (await loadGuide(id, folder, downloads));
  guides.set(folder, guide);
  const script = additions && (await loadScript('add-definitions', import('./own/add-definitions.js')));
  const added = additions && (await script?.addDefinitions(guide, additions));
  current = { revision: additions?.revision, api: createApi(guide, added) };
  return current.api;
}

async function answer(call: Call): Promise<Reply> {
  try {
    const api = await apiFor(call);
    notify({ progress: 'working' });
    return { result: await Reflect.apply(api[call.method], api, call.args) };
  } catch (error) {
    return { failure: error instanceof WorkerFailure ? error.failure : { kind: 'crash', detail: String(error) } };
  }
}

// The page sends one call at a time.
addEventListener('message', async ({ data }: MessageEvent<Call>) => {
  const reply = await answer(data);
  // A result reached without some of the definitions is not to be trusted.
  notify(downloads.failed ? { failure: { kind: 'definitions', detail: downloads.failed } } : reply);
});
notify({ progress: 'started' });
