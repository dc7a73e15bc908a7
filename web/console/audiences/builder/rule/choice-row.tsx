import { Box, Text, ThemeIcon, UnstyledButton } from '@mantine/core';
import type { LucideIcon } from 'lucide-react';
import classes from './rule.module.css';

interface ChoiceRowProps {
  icon: LucideIcon;
  title: string;
  detail: string | null;
  figure: string;
  onClick(): void;
}

/** A field or an audience in the list that a rule starts from. */
export function ChoiceRow({ icon: Icon, title, detail, figure, onClick }: ChoiceRowProps) {
  return (
    <UnstyledButton className={classes.choice} onClick={onClick}>
      <ThemeIcon component="span" variant="light" size={30}>
        <Icon size={15} />
      </ThemeIcon>
      <Box component="span" flex={1} miw={0} style={{ overflowWrap: 'anywhere' }}>
        <Text span display="block" size="sm" fw={500}>
          {title}
        </Text>
        <Text span display="block" size="xs" c="dimmed">
          {detail}
        </Text>
      </Box>
      <Text span size="xs" c="dimmed" flex="none">
        {figure}
      </Text>
    </UnstyledButton>
  );
}
