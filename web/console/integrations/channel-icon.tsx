import { ThemeIcon } from '@mantine/core';
import { channelOf } from './providers.ts';

export function ChannelIcon({ channel, size = 32 }: { channel: string; size?: number }) {
  const { label, icon: Icon } = channelOf(channel);
  return (
    <ThemeIcon variant="light" size={size} role="img" aria-label={label} flex="none">
      <Icon size={size / 2} />
    </ThemeIcon>
  );
}
