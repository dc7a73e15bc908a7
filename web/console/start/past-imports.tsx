import { FileSpreadsheet } from 'lucide-react';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatNumber } from '../format/numbers.ts';
import { DataTable, NameCell } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';
import { UndoButton } from './import/undo-dialog.tsx';

export const Imports = graphql(`
  query Imports {
    imports(first: 20) {
      nodes { id name startedAt startedBy finishedAt accepted duplicates heldBack undo { startedBy finishedAt } }
    }
  }
`);

type Import = ResultOf<typeof Imports>['imports']['nodes'][number];

function stateOf({ startedBy, finishedAt, undo }: Import): string {
  if (!undo) return `By ${startedBy}${finishedAt ? '' : ', unfinished'}`;
  return `By ${startedBy}, ${undo.finishedAt ? 'undone' : 'being undone'} by ${undo.startedBy}`;
}

export function PastImports() {
  return (
    <Section title="Imports" flush>
      <Loaded query={useData(Imports, {}, { live: true })}>
        {({ imports }) => (
          <DataTable
            label="Imports"
            rows={imports.nodes}
            rowKey={({ id }) => id}
            empty={<Empty icon={FileSpreadsheet} title="No file has been imported" />}
            columns={[
              {
                title: 'File',
                cell: (each) => <NameCell name={each.name} detail={stateOf(each)} />,
              },
              { title: 'Started', cell: ({ startedAt }) => <Time value={startedAt} /> },
              { title: 'Events', kind: 'number', cell: ({ accepted }) => formatNumber(accepted) },
              {
                title: 'Duplicates',
                kind: 'number',
                cell: (each) => formatNumber(each.duplicates),
              },
              {
                title: 'Sends held back',
                kind: 'number',
                cell: (each) => formatNumber(each.heldBack),
              },
              {
                title: 'Actions',
                kind: 'actions',
                cell: ({ id, name, accepted, undo }) =>
                  accepted > 0 && !undo && <UndoButton id={id} name={name} size="xs" />,
              },
            ]}
          />
        )}
      </Loaded>
    </Section>
  );
}
