import { Button, Card, Group, SimpleGrid, Text, Title } from '@mantine/core';
import { Plug } from 'lucide-react';
import { DailyLimitNote } from '../../deliverability/warm-up.tsx';
import { Can, useCan } from '../../session/roles.tsx';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { ChannelIcon } from '../channel-icon.tsx';
import {
  channelOf,
  type Integrations,
  type Provider,
  providerOf,
  useIntegrations,
} from '../providers.ts';
import { IntegrationTabs } from '../tabs.tsx';
import { ConnectionActions } from './connection-actions.tsx';
import { ConnectionDialog } from './connection-dialog.tsx';
import { ConnectionStatus } from './connection-status.tsx';
import { DoubtfulBounces } from './doubtful-bounces.tsx';

export default function ConnectionsScreen() {
  return (
    <Page title="Integrations" description="The services through which Baton reaches people.">
      <IntegrationTabs />
      <Loaded query={useIntegrations()}>
        {(integrations) => (
          <>
            <Connections integrations={integrations} />
            <Can to="seePeople">
              <DoubtfulBounces />
            </Can>
            <Can to="administer">
              <Title order={2}>Add a connection</Title>
              <SimpleGrid cols={{ base: 1, sm: 2, lg: 3 }}>
                {integrations.providers
                  .filter(({ connectionForm }) => connectionForm)
                  .map((provider) => (
                    <ProviderCard key={provider.slug} provider={provider} />
                  ))}
              </SimpleGrid>
            </Can>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Connections({ integrations }: { integrations: Integrations }) {
  const mayAdd = useCan('administer');
  const rows = integrations.connections.flatMap((connection) => {
    const provider = providerOf(integrations, connection.provider);
    return provider ? { connection, provider } : [];
  });

  return (
    <Card padding={0}>
      <DataTable
        label="Connections"
        rows={rows}
        rowKey={({ connection }) => connection.id}
        empty={
          <Empty icon={Plug} title="No connections yet">
            {mayAdd ? 'Add one below' : 'An administrator can add one'} to send mail, or to keep a
            list elsewhere in step with an audience.
          </Empty>
        }
        columns={[
          {
            title: 'Connection',
            cell: ({ connection, provider }) => (
              <Group gap="sm" wrap="nowrap">
                <ChannelIcon channel={provider.channel} />
                <NameCell name={connection.name} detail={provider.name} />
              </Group>
            ),
          },
          { title: 'What it does', cell: ({ provider }) => abilitiesOf(provider) },
          {
            title: 'Status',
            cell: ({ connection }) => (
              <>
                <ConnectionStatus id={connection.id} />
                <DailyLimitNote id={connection.id} />
              </>
            ),
          },
          { title: 'Actions', kind: 'actions', cell: (row) => <ConnectionActions {...row} /> },
        ]}
      />
    </Card>
  );
}

const MESSAGES: Readonly<Record<string, string>> = { email: 'email', sms: 'text messages' };
const LIST = new Intl.ListFormat('en-GB');

function abilitiesOf({ channel, modes, canImport }: Provider): string {
  const messages = MESSAGES[channel] ?? `${channelOf(channel).label.toLowerCase()} messages`;
  const abilities = [
    ...(modes.includes('send') ? [`sends ${messages}`] : []),
    ...(modes.includes('sync') ? ['receives audiences'] : []),
    ...(canImport ? ['imports campaigns'] : []),
  ];
  return LIST.format(abilities).replace(/^./, (first) => first.toUpperCase());
}

function ProviderCard({ provider }: { provider: Provider }) {
  const openDialog = useDialog();
  const connect = () =>
    openDialog((close) => <ConnectionDialog provider={provider} onClose={close} />);

  return (
    <Card padding="md">
      <Group wrap="nowrap" gap="sm" h="100%">
        <ChannelIcon channel={provider.channel} size={40} />
        <div style={{ flex: 1 }}>
          <Title order={3}>{provider.name}</Title>
          <Text size="xs" c="dimmed">
            {abilitiesOf(provider)}
          </Text>
        </div>
        <Button
          variant="default"
          size="xs"
          aria-label={`Connect ${provider.name}`}
          onClick={connect}
        >
          Connect
        </Button>
      </Group>
    </Card>
  );
}
