import { ScrollArea } from '@mantine/core';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { Section } from '../../ui/section.tsx';
import { type ListedRow, withoutFlags } from './upload.ts';

interface RefusedRowsProps {
  verb: string;
  count: number;
  rows: readonly ListedRow[];
}

export function RefusedRows({ verb, count, rows }: RefusedRowsProps) {
  if (count === 0) return null;
  const which = count > rows.length ? `These are the first ${formatNumber(rows.length)}. ` : '';

  return (
    <Section
      title={`${countOf(count, 'row')} ${verb}`}
      description={`${which}The other rows are not affected.`}
      flush
    >
      <ScrollArea.Autosize mah={320}>
        <DataTable
          label="Refused rows"
          rows={rows}
          rowKey={({ place }) => place}
          columns={[
            { title: 'Where', cell: ({ place }) => place },
            { title: 'Why', cell: ({ reason }) => withoutFlags(reason) },
          ]}
        />
      </ScrollArea.Autosize>
    </Section>
  );
}
