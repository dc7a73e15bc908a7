import { Button, Code } from '@mantine/core';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { DataTable } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Section } from '../../ui/section.tsx';
import { TopicDialog } from './topic-dialog.tsx';

const UnknownKeys = graphql(`query UnknownConsentKeys { unknownConsentKeys { key yes no } }`);

/** Shows only when there are any. */
export function UnknownConsentKeys() {
  const openDialog = useDialog();
  const keys = useData(UnknownKeys, {}, { live: true }).data?.unknownConsentKeys ?? [];
  if (keys.length === 0) return null;

  return (
    <Section
      title="Consent that matches no topic"
      description="Events and files gave these answers. They are kept, and stop nothing until a topic has that slug."
      flush
    >
      <DataTable
        label="Consent that matches no topic"
        rows={keys}
        rowKey={({ key }) => key}
        columns={[
          { title: 'Key', cell: ({ key }) => <Code>consent.{key}</Code> },
          {
            title: 'Answers',
            cell: ({ yes, no }) => `${formatNumber(yes)} yes, ${formatNumber(no)} no`,
          },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ key }) => (
              <Can>
                <Button
                  size="xs"
                  variant="default"
                  onClick={() => openDialog((close) => <TopicDialog slug={key} onClose={close} />)}
                >
                  Make it a topic
                </Button>
              </Can>
            ),
          },
        ]}
      />
    </Section>
  );
}
