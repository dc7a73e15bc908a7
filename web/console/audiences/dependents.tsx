import { humanize } from '../format/words.ts';
import { DataTable, NameCell } from '../ui/data-table.tsx';
import type { Named } from './audience.ts';

export interface Dependent extends Named {
  readonly kind: string;
}

const PATHS: Readonly<Record<string, string>> = {
  audience: '/audiences',
  broadcast: '/broadcasts',
  campaign: '/campaigns',
  experience: '/experiences',
  journey: '/journeys',
  report: '/reports',
  export: '/integrations/exports',
};

export function Dependents({ of: dependents }: { of: readonly Dependent[] }) {
  return (
    <DataTable
      label="Used by"
      rows={dependents}
      rowKey={({ id }) => id}
      columns={[
        {
          title: 'Name',
          cell: ({ kind, id, name }) => (
            <NameCell name={name} to={PATHS[kind] && `${PATHS[kind]}/${id}`} />
          ),
        },
        { title: 'Kind', cell: ({ kind }) => humanize(kind) },
      ]}
    />
  );
}
