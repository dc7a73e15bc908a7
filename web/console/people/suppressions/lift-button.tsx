import { Button } from '@mantine/core';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { Refusal } from '../../api/refusal.ts';
import { confirmThen } from '../../ui/confirm.tsx';
import type { Reason } from './reasons.ts';

const Lift = graphql(`
  mutation LiftSuppression($address: String!, $reason: SuppressionReason!) {
    liftSuppression(address: $address, reason: $reason)
  }
`);

const OF_BOUNCE = 'The address gets mail again, unless the person has opted out.';
const OF_OPT_OUT =
  'The person gets marketing mail again, unless that needs an opt-in: this is no yes of theirs. Lift it only if it was a mistake, or they asked you to.';

export function LiftButton({ address, reason }: { address: string; reason: Reason }) {
  const isBounce = reason === 'HARD_BOUNCE' || reason === 'SOFT_BOUNCES';
  const what = isBounce ? 'bounce' : 'opt-out';

  async function lift() {
    if ((await mutate(Lift, { address, reason })).liftSuppression) return;
    throw new Refusal('It has changed meanwhile, so nothing was lifted.', { code: 'CONFLICT' });
  }
  const question = {
    title: `Lift the ${what} of ${address}?`,
    message: `${isBounce ? OF_BOUNCE : OF_OPT_OUT} History shows who lifted it.`,
    action: 'Lift',
  };

  return (
    <Button
      variant="default"
      size="xs"
      aria-label={`Lift the ${what} of ${address}`}
      onClick={() => confirmThen(question, lift, 'Lifted.')}
    >
      Lift
    </Button>
  );
}
