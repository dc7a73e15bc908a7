import { List } from '@mantine/core';

export function Reasons({ reasons }: { reasons: readonly string[] }) {
  return (
    <List size="sm" spacing={2}>
      {[...new Set(reasons)].map((reason) => (
        <List.Item key={reason}>{reason}</List.Item>
      ))}
    </List>
  );
}
