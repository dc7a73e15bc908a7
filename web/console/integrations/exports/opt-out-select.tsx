import { Select, type SelectProps } from '@mantine/core';
import type { Schema } from '../../api/graphql.ts';

const CHOICES = {
  EMAIL: 'Those who opted out of email',
  PUSH: 'Those who opted out of push',
  ADS: 'Those who opted out of ads',
  WEB: 'Those who opted out of web messages',
  NONE: 'Nobody',
} satisfies Record<Schema<'OptOutChannel'>, string>;

export const leftOutBy = (channel: Schema<'OptOutChannel'>) =>
  channel === 'NONE'
    ? 'It includes those who opted out.'
    : `It leaves out ${CHOICES[channel].toLowerCase()}.`;

/** Only a webhook's list can be for any channel. */
export const choosesOptOuts = (provider: string | undefined, purpose: Schema<'ExportPurpose'>) =>
  provider === 'webhook' && purpose === 'TARGET';

export function OptOutSelect(props: SelectProps) {
  return (
    <Select
      label="Leave out"
      description="Choose the channel on which the receiver will reach these people."
      allowDeselect={false}
      data={Object.entries(CHOICES).map(([value, label]) => ({ value, label }))}
      {...props}
    />
  );
}
