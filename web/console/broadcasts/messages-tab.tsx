import { useOutletContext } from 'react-router';
import { type SendRow, SendTable } from '../results/sends.tsx';
import { Unconfirmed } from '../results/unconfirmed.tsx';
import { type Broadcast, variantName } from './broadcast.ts';

/** Whoever is skipped, or waits for a winner, is filed under the first variant without getting it. */
const hasVariant = ({ status, code }: SendRow) => status !== 'SKIPPED' && code !== 'TEST';

export default function MessagesTab() {
  const broadcast = useOutletContext<Broadcast>();
  const { id, status, experiences } = broadcast;
  const hasVariants = experiences.length > 1;
  const variantColumn = {
    title: 'Variant',
    cell: (send: SendRow) => hasVariant(send) && variantName(broadcast, send.experience.id),
  };

  return (
    <>
      {experiences.map((variant) => (
        <Unconfirmed
          key={variant.id}
          id={variant.id}
          origin="BROADCAST"
          name={hasVariants ? variantName(broadcast, variant.id) : undefined}
          mayResend={status !== 'CANCELLED'}
        />
      ))}
      <SendTable id={id} moreColumns={hasVariants ? [variantColumn] : []} />
    </>
  );
}
