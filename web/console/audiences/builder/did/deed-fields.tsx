import { Select } from '@mantine/core';
import { EventSelect } from '../../../events/event-select.tsx';
import { FilterFields } from '../../../events/filter-fields.tsx';
import { optionsOf } from '../../../format/words.ts';
import type { AnyForm } from '../../../forms/fields.ts';
import { partOf } from '../../../forms/part.ts';
import { isOfMessage, OPEN_RUN, RUN, useSenders } from '../../rules/did.ts';
import { ANY_SENDER, type Deed, isOfRuns } from './draft.ts';

const RUN_EVENTS = optionsOf({
  [OPEN_RUN]: 'Entered a journey that they are still in',
  [RUN]: 'Entered a journey',
});

const ANY_DELIVERY =
  'Only what a provider or your own systems reported as delivered. Choose a message to go by what Baton sent.';

/** Which event, or which standing in a journey. */
export function DeedSelect({ form, label }: { form: AnyForm; label: string }) {
  const deed: Deed = form.values;
  const input = { label, flex: '1 1 240px', ...form.getInputProps('event') };
  if (isOfRuns(deed)) return <Select {...input} allowDeselect={false} data={RUN_EVENTS} />;

  function choose(event: string): void {
    form.setValues({ event, sender: isOfMessage(event) ? deed.sender : ANY_SENDER });
    form.clearFieldError('event');
  }
  return <EventSelect {...input} tense="past" onChange={choose} />;
}

function SenderSelect({ form }: { form: AnyForm }) {
  const deed: Deed = form.values;
  const senders = useSenders();
  const optionsFor = (kind: string, all: readonly { id: string; name: string }[] = []) =>
    all.map(({ id, name }) => ({ value: `${kind}:${id}`, label: name }));
  const journeys = optionsFor('journey', senders?.journeys.nodes);
  // A broadcast stands for its variants.
  const experiences = senders?.experiences.nodes.filter(
    ({ id, broadcast }) => !broadcast || deed.sender === `experience:${id}`,
  );

  const messages = [
    { value: ANY_SENDER, label: 'Any' },
    { group: 'Broadcasts', items: optionsFor('broadcast', senders?.broadcasts.nodes) },
    { group: 'Any message of a journey', items: journeys },
    { group: 'Single messages and experiences', items: optionsFor('experience', experiences) },
  ];
  const isAnyDelivery = deed.event === 'delivered' && deed.sender === ANY_SENDER;

  return (
    <Select
      label={isOfRuns(deed) ? 'Journey' : 'Which message'}
      description={isAnyDelivery && ANY_DELIVERY}
      placeholder="Choose one"
      nothingFoundMessage="There is none"
      searchable
      allowDeselect={false}
      data={isOfRuns(deed) ? journeys : messages}
      {...form.getInputProps('sender')}
      value={deed.sender || null}
    />
  );
}

/** What narrows it down: a message, a journey, or conditions on its values. */
export function DeedDetails({ form }: { form: AnyForm }) {
  const deed: Deed = form.values;

  return (
    <>
      {(isOfMessage(deed.event) || isOfRuns(deed)) && <SenderSelect form={form} />}
      {deed.event && deed.sender === ANY_SENDER && (
        <FilterFields form={partOf(form, 'filter')} event={deed.event} />
      )}
    </>
  );
}
