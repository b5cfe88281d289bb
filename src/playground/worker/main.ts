import { createApi, type Api } from './api.js';
import { Downloads, notify } from './downloads.js';
import type { Call, Reply } from './protocol.js';
import { loadGuide } from './site-definitions.js';

const downloads = new Downloads();
let api: Api | undefined;

async function answer({ guide, method, args }: Call): Promise<Reply> {
  try {
    api ??= createApi(await loadGuide(guide, downloads));
    notify({ progress: 'working' });
    return { result: Reflect.apply(api[method], api, args) };
  } catch (error) {
    return { failure: { kind: 'crash', detail: String(error) } };
  }
}

// The page sends one call at a time.
addEventListener('message', async ({ data }: MessageEvent<Call>) => {
  const reply = await answer(data);
  // A result reached without some of the definitions is not to be trusted.
  notify(downloads.failed ? { failure: { kind: 'definitions', detail: downloads.failed } } : reply);
});
notify({ progress: 'started' });
