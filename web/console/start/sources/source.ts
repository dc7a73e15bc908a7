import { graphql, type ResultOf } from '../../api/graphql.ts';
import { countOf } from '../../format/numbers.ts';

export const SOURCES_PATH = '/start/sources';
export const DATA_CRUMB = { label: 'Data', to: '/start' };
export const SOURCE_CRUMBS = [DATA_CRUMB, { label: 'Databases', to: SOURCES_PATH }];

export const SourceQuery = graphql(`
  query Source($id: ID!) {
    source(id: $id) {
      id name version database query mapping everyMinutes paused
      job { status error }
      readings {
        at importId rows stored unchanged erased
        refusals { reason count rows }
        passedOver { reason count rows }
      }
    }
  }
`);

export type Source = NonNullable<ResultOf<typeof SourceQuery>['source']>;

export function scheduleInWords(minutes: number): string {
  if (minutes === 60) return 'every hour';
  return `every ${minutes % 60 === 0 ? countOf(minutes / 60, 'hour') : countOf(minutes, 'minute')}`;
}
