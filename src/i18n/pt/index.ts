import { api } from './api.js';
import { artifact } from './artifact.js';
import { changes } from './changes.js';
import { include } from './include.js';
import { instance } from './instance.js';
import { overview } from './overview.js';
import { playground } from './playground.js';
import { questionnaire } from './questionnaire.js';
import { resource } from './resource.js';
import { result } from './result.js';
import { runner } from './runner.js';
import { site } from './site.js';
import { structure } from './structure.js';
import { terminology } from './terminology.js';

export const pages = {
  api,
  artifact,
  changes,
  include,
  instance,
  overview,
  questionnaire,
  resource,
  site,
  structure,
  terminology,
};

export const browser = { playground, result, runner };
