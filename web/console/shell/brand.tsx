import { Group, Text } from '@mantine/core';
import logo from './logo.svg';

export function Brand() {
  return (
    <Group gap={10}>
      <img src={logo} alt="" width={28} height={28} />
      <Text size="lg" fw={650} lts="-0.02em">
        Baton
      </Text>
    </Group>
  );
}
