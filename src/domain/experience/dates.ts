import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import { earliestAfter, type Instant } from '../common/time.ts';

const datesIn = memoized((experiences: Catalog['experiences']) =>
  [...experiences.values()].flatMap(({ startDate, endDate }) =>
    [startDate ?? [], endDate ?? []].flat(),
  ),
);

/** When an experience next starts or ends by its dates. */
export function nextDateAfter({ experiences }: Catalog, now: Instant): Instant | undefined {
  return earliestAfter(now, datesIn(experiences));
}
