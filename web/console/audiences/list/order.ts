import type { Schema } from '../../api/graphql.ts';
import { useSearchParam } from '../../ui/search-param.ts';

export type Sort = Schema<'AudienceSort'>;

const SORTS: readonly Sort[] = ['NAME', 'SIZE', 'LAST_MODIFIED', 'PERSONALIZATION', 'MANAGED'];

const USUAL = '-last_modified';

export type Order = ReturnType<typeof useOrder>;

/** `?sort=size`, or `?sort=-size` for descending. A search lists the best match first. */
export function useOrder(isSearching: boolean) {
  const [inUrl, setInUrl] = useSearchParam('sort');
  const chosen = inUrl ?? (isSearching ? '' : USUAL);
  const descending = chosen.startsWith('-');
  const sort = SORTS.find((each) => each === chosen.replace('-', '').toUpperCase()) ?? null;

  function toggle(next: Sort): void {
    const goesDown = next === sort ? !descending : next !== 'NAME';
    setInUrl((goesDown ? '-' : '') + next.toLowerCase());
  }
  return { sort, descending, toggle };
}
