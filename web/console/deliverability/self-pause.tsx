import { Alert, Anchor } from '@mantine/core';
import { OctagonPause } from 'lucide-react';
import { Link } from 'react-router';
import type { Broadcast } from '../broadcasts/broadcast.ts';
import { countOf, formatNumber } from '../format/numbers.ts';
import { DELIVERABILITY_TAB } from '../integrations/tabs.tsx';
import { formatRate } from './rates.ts';

const WORDS = {
  BOUNCES: { noun: 'bounces', fate: 'bounced', advice: 'The list may be old, or not your own.' },
  COMPLAINTS: {
    noun: 'spam complaints',
    fate: 'were reported as spam',
    advice: 'These people may not expect this mail.',
  },
};

export function SelfPauseAlert({
  broadcast,
}: {
  broadcast: Pick<Broadcast, 'status' | 'selfPause'>;
}) {
  if (broadcast.status !== 'PAUSED' || !broadcast.selfPause) return null;
  const { cause, count, sent, limitPercent } = broadcast.selfPause;
  const { noun, fate, advice } = WORDS[cause];

  return (
    <Alert
      color="red"
      icon={<OctagonPause size={18} />}
      title={`It paused itself: too many ${noun}`}
    >
      {formatNumber(count)} of {countOf(sent, 'mail')} {fate}. That is {formatRate(count / sent)},
      and the limit is {formatNumber(limitPercent)}%. {advice} If you resume it, these are not
      counted again.{' '}
      <Anchor component={Link} to={DELIVERABILITY_TAB.to} inherit underline="always" c="inherit">
        See deliverability
      </Anchor>
    </Alert>
  );
}
