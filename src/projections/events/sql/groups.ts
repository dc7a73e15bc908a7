// Breaking events down by what they have at a path. The empty label stands for no value.
import type { Filter } from '../../../domain/report/pick.ts';
import { linePassesSql, readsItems } from './filter.ts';
import { bound, isOfItem, Lines } from './lines.ts';
import type { Query } from './query.ts';

/** `list_distinct` is slow, and most lists have one entry. */
function distinct(list: string): string {
  return bound(
    list,
    'listed',
    'CASE WHEN len(listed) > 1 THEN list_distinct(listed) ELSE listed END',
  );
}

/** A list has a label for each of its entries. */
function labelsSql(lines: Lines, path: string): string {
  const json = lines.at(path).sql;
  const entries = `list_filter(json_extract_string(${json}, '$[*]'), lambda entry: entry <> '')`;
  return `CASE WHEN starts_with(${json}, '[') AND len(${entries}) > 0 THEN ${entries}
    WHEN starts_with(${json}, '[') THEN ['']
    ELSE [coalesce(json_extract_string(${json}, '$'), '')] END`;
}

/** The labels of the event's last line that passes and has a value. NULL if none passes. */
function labelsOfEvent(filter: Filter, path: string, query: Query): string {
  const lines = new Lines(query, readsItems(filter));
  const body = `CASE WHEN ${linePassesSql(filter, lines)} THEN ${labelsSql(lines, path)} END`;
  const passing = `list_filter(${lines.each(body)}, lambda labels: labels IS NOT NULL)`;
  const last = `coalesce(list_filter(passing, lambda labels: labels <> [''])[-1], passing[1])`;
  return distinct(bound(passing, 'passing', last));
}

/** A list of the groups that an event is in, which is empty or NULL if it fails the filter. */
export function groupsSql(filter: Filter, path: string, query: Query): string {
  if (!isOfItem(path)) return labelsOfEvent(filter, path, query);
  const lines = new Lines(query, true);
  const body = `CASE WHEN ${linePassesSql(filter, lines)} THEN ${labelsSql(lines, path)} END`;
  return distinct(`flatten(${lines.each(body)})`);
}

/** A list of `label` and `share`. An order is shared among its items by what each is worth. */
export function sharesSql(filter: Filter, path: string, query: Query): string {
  const evenly = (labels: string, share: string) =>
    `list_transform(${labels}, lambda label: { label: label, share: ${share} / len(${labels}) })`;
  if (!isOfItem(path)) {
    return bound(labelsOfEvent(filter, path, query), 'named', evenly('named', '1'));
  }

  const lines = new Lines(query, true);
  const [value, quantity] = ['value', 'quantity'].map(
    (key) => `try_cast(${lines.at(`item.${key}`).sql} AS DOUBLE)`,
  );
  const line = `{
    labels: CASE WHEN ${linePassesSql(filter, lines)} THEN ${labelsSql(lines, path)} END,
    worth: abs(coalesce(${value}, 0) * coalesce(${quantity}, 1)) }`;
  const share = 'CASE WHEN total > 0 THEN line.worth / total ELSE 1 / len(lines) END';
  const shares = `flatten(list_transform(lines, lambda line: ${evenly('line.labels', share)}))`;
  const total = 'list_sum(list_transform(lines, lambda line: line.worth))';
  return bound(lines.each(line), 'lines', bound(total, 'total', shares));
}
