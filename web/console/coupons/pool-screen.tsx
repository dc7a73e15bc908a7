import { Alert, Anchor, Badge, Button, List, Menu, SimpleGrid, Text } from '@mantine/core';
import { Archive } from 'lucide-react';
import { Link, useNavigate, useParams } from 'react-router';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { countOf, formatNumber } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { ActionsMenu, DeleteItem, EditItem } from '../ui/actions-menu.tsx';
import { confirmThen } from '../ui/confirm.tsx';
import { CopyField } from '../ui/copy-field.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { Page } from '../ui/page.tsx';
import { Section } from '../ui/section.tsx';
import { Stat } from '../ui/stat.tsx';
import { Loaded, NotFound } from '../ui/states.tsx';
import { AddCodes } from './add-codes.tsx';
import { type Pool, PoolRow, STATUSES, waitingInWords } from './pool.ts';
import { PoolDialog } from './pool-dialog.tsx';
import { SetAsideDialog } from './set-aside-dialog.tsx';

const PoolQuery = graphql(
  `
    query CouponPool($id: ID!) { couponPool(id: $id) { ...PoolRow } }
  `,
  [PoolRow],
);

const DeletePool = graphql(`
  mutation DeleteCouponPool($id: ID!) { deleteCouponPool(id: $id) { id } }
`);

const CRUMBS = [
  { label: 'Data', to: '/start' },
  { label: 'Coupons', to: '/start/coupons' },
];

export default function PoolScreen() {
  const { id = '' } = useParams();
  return (
    <Loaded query={useData(PoolQuery, { id }, { live: true })}>
      {({ couponPool: pool }) =>
        pool ? <PoolPage pool={pool} /> : <NotFound what="coupon pool" />
      }
    </Loaded>
  );
}

function PoolPage({ pool }: { pool: Pool }) {
  const { label, color } = STATUSES[pool.status];
  const warnsAt = pool.remaining > 0 && `Warns at ${formatNumber(pool.lowMark)}`;
  const setAside = pool.setAside > 0 && `${formatNumber(pool.setAside)} more set aside`;

  return (
    <Page
      title={pool.name}
      crumbs={CRUMBS}
      badge={<Badge color={color}>{label}</Badge>}
      actions={
        <Can>
          <PoolMenu pool={pool} />
        </Can>
      }
    >
      {pool.status === 'IN_DOUBT' && <Doubt pool={pool} />}
      {pool.status === 'EMPTY' && pool.waiting > 0 && (
        <Alert color="red" title="There are no codes left">
          {waitingInWords(pool)} A message goes as soon as you add one for it, and is skipped after
          72 hours.
        </Alert>
      )}
      <SimpleGrid cols={3} spacing={{ base: 'xs', sm: 'md' }}>
        <Stat label="Remaining" value={formatNumber(pool.remaining)} hint={warnsAt} />
        <Stat label="Given" value={formatNumber(pool.given)} hint={setAside} />
        <Stat label="Messages waiting" value={formatNumber(pool.waiting)} />
      </SimpleGrid>
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <Can>
          <AddCodes key={pool.id} poolId={pool.id} />
        </Can>
        <Usage pool={pool} />
      </SimpleGrid>
    </Page>
  );
}

function Doubt({ pool }: { pool: Pool }) {
  const openDialog = useDialog();
  const check = () => openDialog((close) => <SetAsideDialog pool={pool} onClose={close} />);

  return (
    <Alert color="red" title="Some of these codes may have been given already">
      Baton was restored from a backup, and does not know which codes went out after it was made.{' '}
      {waitingInWords(pool)}
      <Can>
        <Button size="xs" display="block" mt="sm" onClick={check}>
          Set codes aside
        </Button>
      </Can>
    </Alert>
  );
}

function Usage({ pool: { slug, usedBy } }: { pool: Pool }) {
  return (
    <Section
      title="In messages"
      description="Add a coupon block to a mail, or put this tag in any text or link of a message. Previews and tests show a sample, and use no code."
    >
      <CopyField label="Tag" value={`{% coupon '${slug}' %}`} />
      <Text c={usedBy.length > 0 ? undefined : 'dimmed'}>
        {usedBy.length > 0 ? 'Used by:' : 'No message in use names this pool.'}
      </Text>
      {usedBy.length > 0 && (
        <List size="sm">
          {usedBy.map(({ id, name }) => (
            <List.Item key={id}>
              <Anchor component={Link} to={`/experiences/${id}`} inherit>
                {name}
              </Anchor>
            </List.Item>
          ))}
        </List>
      )}
    </Section>
  );
}

function PoolMenu({ pool }: { pool: Pool }) {
  const openDialog = useDialog();
  const navigate = useNavigate();
  const remove = () =>
    confirmThen(
      {
        title: `Delete “${pool.name}”?`,
        message: `It has ${countOf(pool.remaining, 'unused code')}. Codes that were given stay on their messages. This cannot be undone.`,
        action: 'Delete',
      },
      () => mutate(DeletePool, { id: pool.id }).then(() => navigate('/start/coupons')),
      'Pool deleted',
    );

  return (
    <ActionsMenu of={pool.name}>
      <EditItem onClick={() => openDialog((close) => <PoolDialog pool={pool} onClose={close} />)} />
      <Menu.Item
        leftSection={<Archive size={16} />}
        disabled={pool.remaining === 0}
        onClick={() => openDialog((close) => <SetAsideDialog pool={pool} onClose={close} />)}
      >
        Set codes aside
      </Menu.Item>
      <DeleteItem onClick={remove} />
    </ActionsMenu>
  );
}
