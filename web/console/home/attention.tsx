import { Button, ThemeIcon } from '@mantine/core';
import { CircleAlert, Info } from 'lucide-react';
import { Link } from 'react-router';
import { graphql, type ResultOf, type Schema } from '../api/graphql.ts';
import { withLocalTimes } from '../format/dates.ts';
import { Section } from '../ui/section.tsx';
import { Row } from './row.tsx';

export const Concern = graphql(`
  fragment Concern on Concern { kind subject title detail isUrgent }
`);

type Cure = readonly [label: string, pathOf: (subject: string | null) => string];

const JOB: Cure = ['Open the job', (id) => `/integrations/jobs/${id}`];
const POOL: Cure = ['Open the pool', (id) => `/start/coupons/${id}`];

const CURES: Readonly<Record<Schema<'ConcernKind'>, Cure | null>> = {
  // The notice above every screen has its button.
  SENDING_PAUSED: null,
  CONNECTION_FAILING: ['Check the connection', () => '/integrations'],
  BROADCAST_PAUSED: ['Open the broadcast', (id) => `/broadcasts/${id}`],
  SENDING_HELD_UP: JOB,
  COUPONS_OUT: POOL,
  FEED_FAILING: ['Check the feed', () => '/start/products'],
  JOB_FAILING: JOB,
  JOB_STOPPED: JOB,
  SENDS_UNCONFIRMED: ['See the messages', (id) => `/experiences/${id}/messages`],
  COUPONS_LOW: POOL,
  EXPORT_REFUSED: ['See who', (id) => `/integrations/exports/${id}`],
  EVENTS_REFUSED: ['See why', () => '/start'],
  AUDIENCE_STUCK: ['Open the audience', (id) => `/audiences/${id}`],
};

export function Attention({ concerns }: { concerns: readonly ResultOf<typeof Concern>[] }) {
  return (
    <Section title="Needs attention">
      {concerns.map(({ kind, subject, title, detail, isUrgent }) => {
        const [label, pathOf] = CURES[kind] ?? [];
        const Icon = isUrgent ? CircleAlert : Info;
        return (
          <Row
            key={`${kind} ${subject}`}
            icon={
              <ThemeIcon variant="light" radius="xl" color={isUrgent ? 'red' : 'yellow'}>
                <Icon size={16} role="img" aria-label={isUrgent ? 'Urgent' : 'Not urgent'} />
              </ThemeIcon>
            }
            title={title}
            detail={withLocalTimes(detail)}
            action={
              pathOf && (
                <Button component={Link} to={pathOf(subject)} variant="default" size="xs">
                  {label}
                </Button>
              )
            }
          />
        );
      })}
    </Section>
  );
}
