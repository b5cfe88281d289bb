// The one script of every page. It only adds to pages that already read well without it.
import { attachFilter } from '../pages/resources/filter.js';
import { setUpCode } from './code.js';
import { all } from './dom.js';
import { setUpElements } from './elements.js';
import { setUpInlinePlaygrounds } from './inline-playground.js';
import { setUpNavigation } from './navigation.js';
import { setUpReleases } from './releases.js';
import { setUpSearch } from './search.js';
import { setUpTabs } from './tabs.js';

setUpTabs();
setUpElements();
setUpNavigation();
setUpCode();
setUpSearch();
setUpInlinePlaygrounds();
all('[data-filter]').forEach(attachFilter);
void setUpReleases();
