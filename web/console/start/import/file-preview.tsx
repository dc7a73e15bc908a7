import { Alert, Button, Checkbox, Group } from '@mantine/core';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useId, useState } from 'react';
import { messageOf } from '../../api/refusal.ts';
import { countOf } from '../../format/numbers.ts';
import { Loading } from '../../ui/states.tsx';
import { ReadingChoices } from './reading-choices.tsx';
import { TableMapping } from './table-mapping.tsx';
import { type Choices, previewFile } from './upload.ts';

interface FilePreviewProps {
  file: File;
  choices: Choices;
  onChange(changes: Choices): void;
  onImport(trigger: boolean): void;
  startOver(): void;
}

export function FilePreview({ file, choices, onChange, onImport, startOver }: FilePreviewProps) {
  const [trigger, setTrigger] = useState(false);
  const {
    data: tables = [],
    error,
    isPending,
    isFetching,
  } = useQuery({
    queryKey: ['file preview', useId(), choices],
    queryFn: ({ signal }) => previewFile(file, choices, signal),
    placeholderData: keepPreviousData,
    // Each preview uploads the file, so only a changed choice asks for another.
    staleTime: 'static',
  });
  if (isPending) return <Loading />;

  const rows = tables.reduce((sum, table) => sum + table.rowCount - table.refusedCount, 0);
  const hasAnything = tables.some(({ summary }) => summary?.people || summary?.importedBefore);
  const isReady = !error && hasAnything && tables.every(({ problem }) => !problem);

  return (
    <>
      {error && (
        <Alert color="red" title="This file cannot be read like this">
          {messageOf(error)}
        </Alert>
      )}
      <ReadingChoices tables={tables} choices={choices} onChange={onChange} />
      {tables.map((table) => (
        <TableMapping key={table.name} table={table} choices={choices} onChange={onChange} />
      ))}
      <Checkbox
        label="Let these rows set off sends"
        description="Leave this off for past data, or people get mail about things they did long ago."
        checked={trigger}
        onChange={({ target }) => setTrigger(target.checked)}
      />
      <Group>
        <Button disabled={!isReady} loading={isFetching} onClick={() => onImport(trigger)}>
          {isReady && rows > 0 ? `Import ${countOf(rows, 'row')}` : 'Import'}
        </Button>
        <Button variant="default" onClick={startOver}>
          Choose another file
        </Button>
      </Group>
    </>
  );
}
