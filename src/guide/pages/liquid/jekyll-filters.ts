// Where Jekyll's filters differ from those of LiquidJS: https://jekyllrb.com/docs/liquid/filters/
import { filters, type FilterImplOptions, type Liquid } from 'liquidjs';
import { isJsonObject } from '../../../fhir/types.js';
import { renderKramdown } from '../kramdown/render.js';

type FilterHandler = Extract<FilterImplOptions, (...args: never[]) => unknown>;

export function addJekyllFilters(liquid: Liquid): void {
  // A random choice would make each build differ from the one before.
  liquid.registerFilter('sample', (list: unknown) => (Array.isArray(list) ? list[0] : list));
  liquid.registerFilter('markdownify', (text: unknown) => renderKramdown(String(text ?? '')));
  liquid.registerFilter('relative_url', (path: unknown) => String(path ?? '').replace(/^\//, ''));
  liquid.registerFilter('absolute_url', (path: unknown) => String(path ?? '').replace(/^\//, ''));
  // Jekyll searches the values of a hash, such as `site.data.structuredefinitions`.
  for (const name of ['where', 'where_exp', 'find', 'find_exp']) {
    const search = filters[name] as FilterHandler;
    liquid.registerFilter(name, function (input: unknown, ...rest: unknown[]) {
      const items = isJsonObject(input) ? Object.values(input) : input;
      return search.call(this, items, ...(name.endsWith('_exp') ? rest : withTypeOfItems(items, rest)));
    });
  }
}

/** Jekyll compares as text, so `"true"` finds `true` and `"1"` finds `1`, while LiquidJS compares by type too. */
function withTypeOfItems(items: unknown, args: unknown[]): unknown[] {
  const [property, wanted] = args;
  if (!Array.isArray(items) || !['string', 'number', 'boolean'].includes(typeof wanted)) return args;
  const values = items.filter(isJsonObject).map((item) => item[String(property)]);
  return [property, values.find((value) => typeof value !== 'object' && String(value) === String(wanted)) ?? wanted];
}
