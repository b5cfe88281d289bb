/** Lets each table in sanitised HTML scroll sideways, by keyboard too, so that a wide one does not widen the page. */
export function withScrollingTables(sanitised: string): string {
  let depth = 0;
  return sanitised.replace(/<table\b|<\/table>/g, (tag) => {
    if (tag === '</table>') return --depth === 0 ? `${tag}</div>` : tag;
    return depth++ === 0 ? `<div class="table-scroll" tabindex="0">${tag}` : tag;
  });
}
