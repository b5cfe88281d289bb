import { resourceLabels, terminologyLabels } from '../../../../i18n/labels.js';
import { badge, code, languageOf, words } from '../inline.js';
import { shown } from '../instance/field-list.js';
import { isTrue } from '../nodes.js';
import { facts, section, table, type PageKind } from '../section.js';

export const namingSystemPage: PageKind = {
  shows: 'kind responsible type usage uniqueId',
  sections(system, scope) {
    const t = terminologyLabels(languageOf(scope));
    const shared = resourceLabels(languageOf(scope));
    const rows = system.all('uniqueId').map((id) => ({
      cells: [
        words(
          code(id.text('value')),
          isTrue(id, 'preferred') && badge(t.preferred, 'accent'),
          isTrue(id, 'authoritative') && badge(t.authoritative),
        ),
        id.text('type'),
        shown(id.child('period'), scope),
        id.text('comment'),
      ],
    }));
    const overview = facts([
      [t.kind, code(system.text('kind'))],
      [shared.type, shown(system.child('type'), scope)],
      [t.responsible, system.text('responsible')],
      [t.usage, system.text('usage')],
    ]);
    return [
      section('definition', shared.definition, [overview]),
      section('identifiers', t.identifiers, [
        table(t.identifiers, [t.value, shared.type, t.period, shared.comment], rows),
      ]),
    ];
  },
};
