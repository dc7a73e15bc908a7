import { Button, Group, Modal, MultiSelect, Stack, Text } from '@mantine/core';
import { Download } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatPeople } from '../format/numbers.ts';
import { useReturnFocus } from '../forms/editor-modal.tsx';
import { useFieldChoices } from '../forms/field-choices.ts';
import { Loaded } from '../ui/states.tsx';
import type { Named } from './audience.ts';

const DownloadSize = graphql(`query DownloadSize($id: ID!) { audience(id: $id) { size } }`);

const USUAL_COLUMNS = ['id', 'userId', 'email', 'firstName', 'lastName', 'consent.email'];

export function DownloadDialog({ audience, onClose }: { audience: Named; onClose(): void }) {
  const [columns, setColumns] = useState(USUAL_COLUMNS);
  // The route splits its list of fields at commas.
  const choices = useFieldChoices(USUAL_COLUMNS).filter(({ value }) => !value.includes(','));
  const query = useData(DownloadSize, { id: audience.id });
  const search = new URLSearchParams({ fields: columns.join(',') });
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
              error={columns.length === 0 && 'Choose at least one column.'}
            />
            <Text c="dimmed">
              {formatPeople(data.audience?.size ?? 0)}, one to a row. The file includes those who
              have opted out of messages.
            </Text>
            <Group justify="flex-end" gap="xs">
              <Button variant="default" onClick={onClose}>
                Close
              </Button>
              {columns.length > 0 && (
                <Button
                  component="a"
                  href={`/audiences/${audience.id}/members.csv?${search}`}
                  download
                  leftSection={<Download size={16} />}
                >
                  Download CSV
                </Button>
              )}
            </Group>
          </Stack>
        )}
      </Loaded>
    </Modal>
  );
}
