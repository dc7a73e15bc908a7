import { Alert, Badge, Code, Group, Text } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Outlet, useParams } from 'react-router';
import { useData } from '../../api/data.ts';
import { formatDate, formatDateTime } from '../../format/dates.ts';
import { AudienceTrouble } from '../../integrations/audience-trouble.tsx';
import { LinkTabs } from '../../ui/link-tabs.tsx';
import { Page } from '../../ui/page.tsx';
import { Loaded, NotFound } from '../../ui/states.tsx';
import { AUDIENCES_CRUMB, type Audience, AudienceQuery } from '../audience.ts';
import { AudienceBadges } from '../audience-badges.tsx';
import { DeletedNotice } from '../deleted-audiences.tsx';
import { AudienceActions } from './audience-actions.tsx';

export default function AudienceLayout() {
  const { id = '' } = useParams();
  const query = useData(AudienceQuery, { id }, { live: true });

  return (
    <Loaded query={query}>
      {({ audience }) =>
        audience ? (
          <Summary key={id} audience={audience} path={`/audiences/${id}`} />
        ) : (
          <NotFound what="audience" />
        )
      }
    </Loaded>
  );
}

function Summary({ audience, path }: { audience: Audience; path: string }) {
  const { name, description, kind, isFixed, expiredAt, building, lookalike } = audience;
  if (audience.deletedAt) {
    return (
      <Page title={name} crumbs={[AUDIENCES_CRUMB]} description={description}>
        <DeletedNotice id={audience.id} />
      </Page>
    );
  }

  const labels = ['Details', 'Characteristics', 'Overlap', 'Backtest', 'Logs'];
  const tabs = (lookalike ? ['Model', ...labels] : labels).map((label) => ({
    label,
    to: `${path}/${label.toLowerCase()}`,
  }));

  const badge = (
    <>
      {kind === 'MANAGED' && <Badge color="gray">Managed</Badge>}
      <AudienceBadges kind={kind} isFixed={isFixed} expiredAt={expiredAt} />
      {building && <Badge color="yellow">Applying its rules</Badge>}
      {lookalike?.status === 'TRAINING' && <Badge color="yellow">Training</Badge>}
    </>
  );
  return (
    <Page
      title={name}
      crumbs={[AUDIENCES_CRUMB]}
      badge={badge}
      description={description}
      actions={<AudienceActions audience={audience} />}
    >
      <Particulars audience={audience} />
      <Problems audience={audience} />
      <AudienceTrouble id={audience.id} />
      <LinkTabs label={name} tabs={[{ label: 'Metrics', to: path }, ...tabs]} />
      <Outlet context={audience} />
    </Page>
  );
}

function Particulars({ audience }: { audience: Audience }) {
  const { id, slug, kind, personalization, expiresAt, expiredAt, groups } = audience;
  const isManaged = kind === 'MANAGED';
  const facts: Record<string, ReactNode> = {
    Slug: <Code>{slug}</Code>,
    ID: id !== slug && <Code>{id}</Code>,
    Created: !isManaged && `${formatDate(audience.createdAt)} by ${audience.createdBy}`,
    Updated: !isManaged && `${formatDate(audience.updatedAt)} by ${audience.updatedBy}`,
    Personalization: personalization ? 'On' : 'Off',
    [expiredAt ? 'Expired' : 'Expires']: expiresAt && formatDateTime(expiredAt ?? expiresAt),
    Groups: groups.map(({ name }) => name).join(', '),
  };

  return (
    <Group gap="6px 24px" mt={-8}>
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <Text key={label} size="xs" style={{ overflowWrap: 'anywhere' }}>
            <Text span inherit c="dimmed" mr={4}>
              {label}
            </Text>{' '}
            {value}
          </Text>
        ))}
    </Group>
  );
}

function Problems({ audience: { expiryBlockedBy, lookalike } }: { audience: Audience }) {
  const icon = <CircleAlert size={18} />;
  const users = expiryBlockedBy?.map(({ kind, name }) => `the ${kind} “${name}”`).join(', ');

  return (
    <>
      {users && (
        <Alert color="yellow" icon={icon} title="It is due to expire, but is in use">
          It stays active while it is used by {users}.
        </Alert>
      )}
      {lookalike?.status === 'FAILED' && (
        <Alert color="red" icon={icon} title="The model could not be trained">
          {lookalike.error}
        </Alert>
      )}
    </>
  );
}
