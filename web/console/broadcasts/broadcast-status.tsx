import { Badge } from '@mantine/core';
import { isHindered, reachedNobody, type Summary } from './broadcast.ts';

const STATUSES = {
  DRAFT: { label: 'Draft', color: 'gray' },
  SCHEDULED: { label: 'Scheduled', color: 'brand' },
  SENDING: { label: 'Sending', color: 'brand' },
  TESTING: { label: 'Testing', color: 'brand' },
  PAUSED: { label: 'Paused', color: 'yellow' },
  SENT: { label: 'Sent', color: 'green' },
  MISSED: { label: 'Missed', color: 'red' },
  CANCELLED: { label: 'Cancelled', color: 'gray' },
};

const TROUBLES = {
  FAILING: { label: 'Failing', color: 'red' },
  PAUSED: { label: 'Held up', color: 'yellow' },
};

export function BroadcastStatus({ broadcast }: { broadcast: Summary }) {
  if (reachedNobody(broadcast)) return <Badge color="red">Nothing sent</Badge>;

  const { status, trouble } = broadcast;
  const { label, color } =
    trouble && isHindered(broadcast) ? TROUBLES[trouble.status] : STATUSES[status];
  return <Badge color={color}>{label}</Badge>;
}
