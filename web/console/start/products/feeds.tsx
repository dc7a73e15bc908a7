import { Alert, Badge, Box, Button, Divider, Group, Menu, Stack, Text } from '@mantine/core';
import { RefreshCw } from 'lucide-react';
import { Fragment } from 'react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { countOf } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Section } from '../../ui/section.tsx';
import { Time } from '../../ui/time.tsx';
import { type Feed, Feeds } from './feed.ts';
import { FeedDialog } from './feed-dialog.tsx';
import { ReportDetails, reportInWords } from './product-report.tsx';

const RunFeed = graphql(`mutation RunFeed($id: ID!) { runProductFeed(id: $id) { id } }`);
const DeleteFeed = graphql(`mutation DeleteFeed($id: ID!) { deleteProductFeed(id: $id) { id } }`);
const MarkMissing = graphql(`mutation MarkMissing($id: ID!) { markMissingOutOfStock(feed: $id) }`);

const BADGES = {
  RUNNING: <Badge color="blue">Reading</Badge>,
  FAILING: <Badge color="red">Failing</Badge>,
  CANCELLED: <Badge color="gray">Stopped</Badge>,
  IDLE: null,
  WAITING: null,
};

export function FeedsSection() {
  const feeds = useData(Feeds, {}, { live: true }).data?.productFeeds ?? [];
  if (feeds.length === 0) return null;

  return (
    <Section title="Feeds">
      {feeds.map((feed, index) => (
        <Fragment key={feed.id}>
          {index > 0 && <Divider />}
          <FeedState feed={feed} />
        </Fragment>
      ))}
    </Section>
  );
}

function FeedState({ feed }: { feed: Feed }) {
  const { name, site, everyHours, job, lastReading: last } = feed;

  return (
    <Stack gap="xs">
      <Group justify="space-between" align="flex-start" wrap="nowrap">
        <Box style={{ overflowWrap: 'anywhere' }}>
          <Group gap="xs">
            <Text fw={600}>{name}</Text>
            {job && BADGES[job.status]}
          </Group>
          <Text size="sm" c="dimmed">
            {site} · every {everyHours === 1 ? 'hour' : `${everyHours} hours`}
          </Text>
        </Box>
        <FeedMenu feed={feed} />
      </Group>
      {job?.status === 'FAILING' && (
        <Alert color="red" title="The last try failed, and it will be tried again">
          {job.error}
        </Alert>
      )}
      {last ? (
        <Text size="sm">
          Read <Time value={last.at} />: {reportInWords(last)}
          {last.markedOutOfStock > 0 && `, ${last.markedOutOfStock} marked out of stock`}.
        </Text>
      ) : (
        <Text size="sm">It has not been read yet.</Text>
      )}
      {last && last.refusedCount + last.notes.length > 0 && (
        <details>
          <Text component="summary" size="sm" mb="xs" style={{ cursor: 'pointer' }}>
            {last.refusedCount > 0 ? 'What was refused' : 'How it was read'}
          </Text>
          <ReportDetails report={last} />
        </details>
      )}
      <Missing feed={feed} />
    </Stack>
  );
}

function Missing({ feed: { id, missing } }: { feed: Feed }) {
  const products = countOf(missing.count, 'product');
  if (missing.count === 0) return null;
  if (!missing.needsConfirming) {
    return (
      <Text size="sm" c="dimmed">
        It lacks {products} that it had. What the next reading lacks too is marked out of stock.
      </Text>
    );
  }

  const mark = () =>
    confirmThen(
      {
        title: `Mark ${products} out of stock?`,
        message: 'They are then no longer recommended, until the feed lists them again.',
        action: 'Mark out of stock',
      },
      () => mutate(MarkMissing, { id }),
      ({ markMissingOutOfStock: count }) => `${countOf(count, 'product')} marked out of stock`,
    );
  return (
    <Alert color="yellow" title={`The feed has lost ${products}`}>
      <Stack gap="xs" align="flex-start">
        That is over a fifth of it, so it may be broken. They were left as they are.
        <Can>
          <Button size="xs" variant="default" onClick={mark}>
            Mark them out of stock
          </Button>
        </Can>
      </Stack>
    </Alert>
  );
}

function FeedMenu({ feed }: { feed: Feed }) {
  const openDialog = useDialog();
  const { id, name } = feed;
  const run = () => attempt(() => mutate(RunFeed, { id }), 'The feed will be read now');
  const edit = () => openDialog((close) => <FeedDialog feed={feed} onClose={close} />);
  const remove = () =>
    confirmThen(
      {
        title: `Delete “${name}”?`,
        message: 'Its products stay, with the prices and stock that they have now.',
        action: 'Delete',
      },
      () => mutate(DeleteFeed, { id }),
      'Feed deleted',
    );

  return (
    <Can>
      <ActionsMenu of={name}>
        <Menu.Item leftSection={<RefreshCw size={16} />} onClick={run}>
          Read now
        </Menu.Item>
        <EditItem onClick={edit} />
        <DeleteItem onClick={remove} />
      </ActionsMenu>
    </Can>
  );
}
