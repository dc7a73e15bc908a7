import { Checkbox, Select } from '@mantine/core';
import { EventMatchFields } from '../../events/event-match-editor.tsx';
import type { AnyForm } from '../../forms/fields.ts';
import { useScene } from '../canvas/scene.ts';
import { titleOf } from '../canvas/step-words.ts';
import { keyOf, type Limb } from '../draft/draft.ts';
import type { Awaited } from '../draft/trigger.ts';
import { keyNoun } from '../words.ts';

/** These name the message that they are about. */
const OF_A_MESSAGE = ['open', 'click', 'delivered', 'bounce'];

/** The events that usually carry each key. */
const CARRIERS: Readonly<Record<string, readonly string[]>> = {
  'transaction.orderId': ['purchase', 'refund'],
  'cart.cartId': ['purchase', 'checkout', 'cart-add', 'cart-remove'],
};

const ANY = '#any';

interface AwaitedFieldsProps {
  form: AnyForm;
  label: string;
  /** The steps whose message it can be about. */
  among: readonly Limb[];
}

/** An event that ends a wait or a run. */
export function AwaitedFields({ form, label, among }: AwaitedFieldsProps) {
  const { event, step, sameKey }: Awaited = form.values;
  const key = keyOf(useScene().draft);
  const messages = among.filter((limb) => limb.step.kind === 'send');
  const isLost = step !== null && messages.every(({ id }) => id !== step);
  const isOfMessage = OF_A_MESSAGE.includes(event);

  const choose = (next: string) =>
    form.setValues({
      event: next,
      step: OF_A_MESSAGE.includes(next) ? (step ?? messages.at(-1)?.id ?? null) : null,
      sameKey: CARRIERS[key ?? '']?.includes(next) ?? false,
    });

  return (
    <EventMatchFields form={form} label={label} onEvent={choose}>
      {(isOfMessage || step !== null) && (
        <Select
          label="Which message"
          allowDeselect={false}
          data={[
            ...messages.map((limb) => ({
              value: limb.id,
              label: `This run's “${titleOf(limb.step)}”`,
            })),
            ...(isLost ? [{ value: step, label: 'One that is not sent before this' }] : []),
            { value: ANY, label: 'Any message' },
          ]}
          value={step ?? ANY}
          onChange={(id) => form.setFieldValue('step', id === ANY ? null : id)}
        />
      )}
      {(sameKey || (key && event && !isOfMessage)) && (
        <Checkbox
          label={`Only for the same ${key ? keyNoun(key) : 'order or cart'}`}
          description={key && `The event must name the ${keyNoun(key)} that started this run.`}
          {...form.getInputProps('sameKey', { type: 'checkbox' })}
        />
      )}
    </EventMatchFields>
  );
}
