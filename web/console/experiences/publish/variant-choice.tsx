import type { RadioGroupProps } from '@mantine/core';
import { graphql } from '../../api/graphql.ts';
import { badInput, Refusal } from '../../api/refusal.ts';
import { ChoiceCards } from '../../forms/choice-cards.tsx';

export const PeersQuery = graphql(`
  query VariantPeers($id: ID!) { experience(id: $id) { variantPeers { name } } }
`);

/** The server's question names an argument of the API. */
export function askInPlainWords(error: unknown): never {
  const isQuestion = error instanceof Refusal && error.facts.field === 'variant';
  throw isQuestion
    ? badInput('variant', 'Choose whether it is a new message or a variant.')
    : error;
}

/** The API's `variant` for each choice. */
export const IS_VARIANT: Readonly<Record<string, boolean>> = { separate: false, variant: true };

interface VariantChoiceProps extends Omit<RadioGroupProps, 'children'> {
  peers: readonly { name: string }[];
}

export function VariantChoice({ peers, ...props }: VariantChoiceProps) {
  const names = new Intl.ListFormat('en').format(peers.map(({ name }) => `“${name}”`));
  const choices = {
    separate: {
      label: 'A new message',
      description: 'People get it as well, as with next week’s newsletter.',
    },
    variant: {
      label: 'A variant',
      description: 'Each person gets only one of them, as in an A/B test.',
    },
  };
  return <ChoiceCards label={`Beside ${names}, this is`} choices={choices} {...props} />;
}
