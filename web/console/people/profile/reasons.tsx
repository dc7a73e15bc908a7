import { List } from '@mantine/core';
import { reasonInWords } from './reason-words.ts';

export function Reasons({ reasons }: { reasons: readonly string[] }) {
  return (
    <List size="sm" spacing={2}>
      {[...new Set(reasons)].map((reason) => (
        <List.Item key={reason}>{reasonInWords(reason)}</List.Item>
      ))}
    </List>
  );
}
