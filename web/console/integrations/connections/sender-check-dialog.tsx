import {
  Badge,
  Button,
  Code,
  Group,
  Modal,
  SimpleGrid,
  Stack,
  Text,
  TextInput,
  Title,
} from '@mantine/core';
import { type FormEvent, useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { CopyField } from '../../ui/copy-field.tsx';
import { Loaded } from '../../ui/states.tsx';

const DnsFinding = graphql(`
  fragment DnsFinding on DnsFinding { status advice found publish { name value } }
`);

const CheckSender = graphql(
  `
    query CheckSender($id: ID!, $domain: String, $selector: String) {
      checkSender(connection: $id, domain: $domain, selector: $selector) {
        domain spf { ...DnsFinding } dkim { ...DnsFinding } dmarc { ...DnsFinding }
      }
    }
  `,
  [DnsFinding],
);

const BADGES = {
  PASS: { color: 'green', children: 'In order' },
  WARN: { color: 'yellow', children: 'Could be better' },
  FAIL: { color: 'red', children: 'Needs work' },
  UNKNOWN: { color: 'gray', children: 'Not checked' },
};

interface SenderCheckProps {
  id: string;
  name: string;
  onClose(): void;
}

export function SenderCheckDialog({ id, name, onClose }: SenderCheckProps) {
  useReturnFocus();
  const [typed, setTyped] = useState({ domain: '', selector: '' });
  const [asked, setAsked] = useState(typed);
  const query = useData(CheckSender, { id, ...asked });

  function check(event: FormEvent) {
    event.preventDefault();
    if (typed.domain === asked.domain && typed.selector === asked.selector) query.refetch();
    else setAsked(typed);
  }

  return (
    <Modal opened centered size="lg" title={`DNS records for “${name}”`} onClose={onClose}>
      <Stack gap="lg">
        <Loaded query={query}>
          {({ checkSender: { domain, spf, dkim, dmarc } }) => (
            <>
              <Text>
                Mailbox providers read these to tell whether a mail is really from {domain}.
              </Text>
              <Finding title="SPF" finding={spf} />
              <Finding title="DKIM" finding={dkim} />
              <Finding title="DMARC" finding={dmarc} />
            </>
          )}
        </Loaded>
        <Stack component="form" onSubmit={check}>
          <SimpleGrid cols={{ base: 1, xs: 2 }}>
            <TextInput
              label="Domain"
              placeholder="That of the from address"
              value={typed.domain}
              onChange={({ target }) => setTyped({ ...typed, domain: target.value })}
            />
            <TextInput
              label="DKIM selector"
              placeholder="For a key that is not Baton’s"
              value={typed.selector}
              onChange={({ target }) => setTyped({ ...typed, selector: target.value })}
            />
          </SimpleGrid>
          <Group justify="flex-end">
            <Button type="submit" loading={query.isFetching}>
              Check again
            </Button>
          </Group>
        </Stack>
      </Stack>
    </Modal>
  );
}

function Finding({ title, finding }: { title: string; finding: ResultOf<typeof DnsFinding> }) {
  const { status, advice, found, publish } = finding;
  return (
    <Stack component="section" aria-label={title} gap="xs">
      <Group justify="space-between">
        <Title order={3}>{title}</Title>
        <Badge {...BADGES[status]} />
      </Group>
      <Text size="sm">{advice}</Text>
      {found?.map((record) => (
        <Code key={record} style={{ overflowWrap: 'anywhere' }}>
          {record}
        </Code>
      ))}
      {publish && (
        <>
          <CopyField label="Name of the TXT record" value={publish.name} />
          <CopyField label="Its value" value={publish.value} />
        </>
      )}
    </Stack>
  );
}
