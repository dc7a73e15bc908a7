import { Anchor, Select, type SelectProps } from '@mantine/core';
import { useData } from '../../api/data.ts';
import { TopicsQuery } from './topics.ts';

/** Its value is the topic's id. */
export function TopicSelect({ value, ...props }: SelectProps) {
  const topics = useData(TopicsQuery).data?.topics.nodes;
  const chosen = topics?.find(({ id }) => id === value);
  const deleted = topics && value && !chosen ? [{ value, label: 'A deleted topic' }] : [];
  const effect = chosen?.optIn
    ? 'Only those who said yes to it are reached.'
    : 'Those who said no to it are left out.';

  return (
    <Select
      label="Topic"
      placeholder="None"
      clearable
      clearButtonProps={{ 'aria-label': 'Clear the topic' }}
      nothingFoundMessage="No topics yet"
      description={
        <>
          {value ? effect : 'People can stop just that topic.'}{' '}
          <Anchor href="/settings/topics" target="_blank" underline="always" inherit>
            Manage topics
          </Anchor>
        </>
      }
      data={[...(topics ?? []).map(({ id, name }) => ({ value: id, label: name })), ...deleted]}
      value={value || null}
      {...props}
    />
  );
}
