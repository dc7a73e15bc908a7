import { Box, Stack, Text } from '@mantine/core';
import { MessageSquareText } from 'lucide-react';
import { SegmentedMessage } from 'sms-segments-calculator';
import { countOf } from '../../format/numbers.ts';
import { Empty } from '../../ui/states.tsx';
import classes from './text-message.module.css';

const CHARACTERS_NAMED = 5;

/** A text as a phone shows it, and what it costs by Twilio's own count. */
export default function TextMessage({ body }: { body: string }) {
  if (body === '') {
    return (
      <Empty icon={MessageSquareText} title="Nothing to show yet">
        The text shows here once it is written.
      </Empty>
    );
  }

  const counted = new SegmentedMessage(body);
  const unusual = [...new Set(counted.getNonGsmCharacters())].slice(0, CHARACTERS_NAMED);
  return (
    <Stack align="center" gap="sm" p="lg" bg="var(--baton-well)">
      <Box className={classes.phone}>
        <Text size="xs" c="dimmed" ta="center" mb="sm">
          Text message
        </Text>
        <Text className={classes.bubble} dir="auto">
          {body}
        </Text>
      </Box>
      <Box role="status" ta="center" maw={360}>
        <Text fw={600}>
          {countOf(counted.segmentsCount, 'segment')} ·{' '}
          {countOf(counted.graphemes.length, 'character')} · {counted.encodingName}
        </Text>
        <Text size="xs" c="dimmed">
          {unusual.length > 0
            ? `Because of ${unusual.map(shown).join(' ')}, one segment holds 70 characters, not 160.`
            : 'One segment holds 160 characters, and each of several 153.'}{' '}
          Each is billed, and the count can differ by person.
        </Text>
      </Box>
    </Stack>
  );
}

/** A space that is not the usual one would otherwise be named by nothing. */
function shown(character: string): string {
  if (!/^[\s\p{C}]+$/u.test(character)) return character;
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}
