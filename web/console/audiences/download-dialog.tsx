import { Button, Group, Modal, MultiSelect, Stack, Text } from '@mantine/core';
import { Download } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { Refusal } from '../api/refusal.ts';
import { request } from '../api/request.ts';
import { formatPeople } from '../format/numbers.ts';
import { useReturnFocus } from '../forms/editor-modal.tsx';
import { useFieldChoices } from '../forms/field-choices.ts';
import { useAction } from '../ui/action.ts';
import { Loaded } from '../ui/states.tsx';
import type { Named } from './audience.ts';

const DownloadSize = graphql(`query DownloadSize($id: ID!) { audience(id: $id) { size } }`);

const UsualColumns = graphql(`query UsualColumns { usualDownloadFields }`);

/** The browser would save a refusal as the file. So a query goes first, and waits for a sign-in. */
async function download(id: string, columns: readonly string[]): Promise<void> {
  const { audience } = await request(DownloadSize, { id });
  if (!audience) throw new Refusal('', { code: 'NOT_FOUND' });

  const link = document.createElement('a');
  link.href = `/audiences/${id}/members.csv?${new URLSearchParams({ fields: columns.join(',') })}`;
  link.download = '';
  link.click();
}

export function DownloadDialog({ audience, onClose }: { audience: Named; onClose(): void }) {
  const usual = useData(UsualColumns).data?.usualDownloadFields ?? [];
  const [chosen, setColumns] = useState<string[]>();
  const columns = chosen ?? usual;
  // The route splits its list of fields at commas.
  const choices = useFieldChoices(usual).filter(({ value }) => !value.includes(','));
  const query = useData(DownloadSize, { id: audience.id });
  const { run, isBusy } = useAction(download);
  useReturnFocus();

  return (
    <Modal opened size="lg" title={`Download “${audience.name}”`} onClose={onClose}>
      <Loaded query={query}>
        {(data) => (
          <Stack>
            <MultiSelect
              label="Columns"
              searchable
              nothingFoundMessage="No field has that name"
              data={choices}
              value={columns}
              onChange={setColumns}
              error={chosen?.length === 0 && 'Choose at least one column.'}
            />
            <Text c="dimmed">
              {formatPeople(data.audience?.size ?? 0)}, one to a row. The file includes those who
              have opted out of messages.
            </Text>
            <Group justify="flex-end" gap="xs">
              <Button variant="default" onClick={onClose}>
                Close
              </Button>
              <Button
                leftSection={<Download size={16} />}
                disabled={columns.length === 0}
                loading={isBusy}
                onClick={() => run(audience.id, columns)}
              >
                Download CSV
              </Button>
            </Group>
          </Stack>
        )}
      </Loaded>
    </Modal>
  );
}
