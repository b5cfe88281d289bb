// The one script of every page. It only adds to pages that already read well without it.
import { setUpCode } from './code.js';
import { setUpElements } from './elements.js';
import { setUpNavigation } from './navigation.js';
import { setUpSearch } from './search.js';
import { setUpTabs } from './tabs.js';

setUpTabs();
setUpElements();
setUpNavigation();
setUpCode();
setUpSearch();
