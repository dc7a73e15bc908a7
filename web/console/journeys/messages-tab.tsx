import { useOutletContext } from 'react-router';
import { SendTable } from '../results/sends.tsx';
import { Unconfirmed } from '../results/unconfirmed.tsx';
import { isRunning, type Journey } from './journey.ts';
import { messageNames } from './messages.ts';

export default function MessagesTab() {
  const journey = useOutletContext<Journey>();
  const nameOf = messageNames(journey);

  return (
    <>
      {journey.messages.map(({ experience: { id } }) => (
        <Unconfirmed
          key={id}
          id={id}
          origin="JOURNEY"
          name={nameOf(id)}
          mayResend={isRunning(journey)}
        />
      ))}
      <SendTable
        id={journey.id}
        moreColumns={[{ title: 'Step', cell: ({ experience }) => nameOf(experience.id) }]}
      />
    </>
  );
}
