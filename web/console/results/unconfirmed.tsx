import { Alert, Button, Group } from '@mantine/core';
import { CircleHelp } from 'lucide-react';
import { mutate, useData } from '../api/data.ts';
import { graphql, type Schema } from '../api/graphql.ts';
import { countOf } from '../format/numbers.ts';
import { Can, useCan } from '../session/roles.tsx';
import { confirmThen } from '../ui/confirm.tsx';

const UnconfirmedCount = graphql(`
  query UnconfirmedCount($id: ID!) {
    experience(id: $id) { sends(first: 0, status: UNCONFIRMED) { totalCount } }
  }
`);

const ResendUnconfirmed = graphql(`
  mutation ResendUnconfirmed($id: ID!) { resendUnconfirmed(experience: $id) }
`);

const LEFT_OUT = {
  AUDIENCE: 'Those who have opted out or left the audience since are left out.',
  BROADCAST: 'Those who have opted out since are left out.',
  JOURNEY: 'Those who have opted out, or whose run was ended early, are left out.',
  CALL: 'Addresses that have bounced since are left out.',
};

interface UnconfirmedProps {
  /** The experience's. */
  id: string;
  origin: Schema<'Origin'>;
  /** Tells it from the other variants on the page. */
  name?: string;
  mayResend: boolean;
}

export function Unconfirmed({ id, origin, name, mayResend }: UnconfirmedProps) {
  const enabled = useCan('seePeople');
  const count = useData(UnconfirmedCount, { id }, { enabled, live: true }).data?.experience?.sends
    .totalCount;
  if (!count) return null;

  const messages = countOf(count, 'message');
  const resend = () =>
    confirmThen(
      {
        title: `Send ${messages} again?`,
        message: `Whoever did get it will get it twice. ${LEFT_OUT[origin]}`,
        action: 'Send again',
      },
      () => mutate(ResendUnconfirmed, { id }),
      ({ resendUnconfirmed: queued }) => `${countOf(queued, 'message')} queued again.`,
    );

  return (
    <Alert
      color="yellow"
      icon={<CircleHelp size={18} />}
      title={`${messages} unconfirmed${name ? ` in ${name}` : ''}`}
    >
      <Group justify="space-between">
        The provider did not say whether it sent them. Its own log may tell.
        {mayResend && (
          <Can>
            <Button variant="default" size="xs" onClick={resend}>
              Send them again
            </Button>
          </Can>
        )}
      </Group>
    </Alert>
  );
}
