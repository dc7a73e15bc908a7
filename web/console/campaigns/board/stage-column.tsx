import { useDroppable } from '@dnd-kit/core';
import { SortableContext, verticalListSortingStrategy } from '@dnd-kit/sortable';
import { Button, Group, Stack, Text, Title } from '@mantine/core';
import { Plus } from 'lucide-react';
import { Link } from 'react-router';
import { formatNumber } from '../../format/numbers.ts';
import { ResultFigures } from '../../results/result-figures.tsx';
import { Can } from '../../session/roles.tsx';
import { useDraggedKind, useDragItem } from '../../ui/drag.tsx';
import { Figure } from '../../ui/figure.tsx';
import { useCampaign } from '../campaign.ts';
import classes from './board.module.css';
import { ExperienceCard } from './experience-card.tsx';
import { StageMenu } from './stage-menu.tsx';
import type { StageProps } from './use-board.ts';
import { type BoardStage, slotOf } from './use-board.ts';

export function StageColumn(stageProps: StageProps) {
  const { stage, among, onMove } = stageProps;
  const { name, audience, potentialReach, results, experiences } = stage;
  const { goal } = useCampaign().campaign;
  const { props, handle } = useDragItem(stage, 'stage');

  return (
    <Stack component="section" aria-label={name} gap="xs" className={classes.column} {...props}>
      <Group gap={6} wrap="nowrap" mih={28}>
        {handle}
        <Title order={2} flex={1} style={{ overflowWrap: 'anywhere' }}>
          {among.indexOf(stage) + 1}. {name}
        </Title>
        <Can to="draft">
          <StageMenu {...stageProps} />
        </Can>
      </Group>
      <Stack gap="xs" px={6} pb={4}>
        <Group justify="space-between" gap="xs">
          <Figure
            label="Here now"
            value={potentialReach === null ? '–' : formatNumber(potentialReach)}
          />
          <ResultFigures results={results} />
        </Group>
        <Text size="xs" c="dimmed">
          {audience && `Only for “${audience.name}”. `}
          {waysToConvert(stage, goal)}
          {!stage.isLevel && ' The top experience goes first.'}
          {stage.hasVariants && ' Among variants, Baton favours the one that converts best.'}
        </Text>
      </Stack>
      <SortableContext items={experiences} strategy={verticalListSortingStrategy}>
        {experiences.map((experience) => (
          <ExperienceCard
            key={experience.id}
            experience={experience}
            among={experiences}
            onMove={onMove}
          />
        ))}
      </SortableContext>
      <Can to="draft">
        <Slot stage={stage} />
      </Can>
    </Stack>
  );
}

function waysToConvert(
  { conversionAudience, experiences }: BoardStage,
  goal: { name: string } | null,
) {
  const names = new Set(
    [conversionAudience, goal].flatMap((each) => (each ? `“${each.name}”` : [])),
  );
  if (names.size > 0) return `People convert by joining ${[...names].join(' or ')}.`;
  return experiences.some(({ vehicle }) => vehicle.mode === 'show')
    ? 'People convert through its widgets.'
    : 'It has no audience to convert by.';
}

function Slot({ stage }: { stage: BoardStage }) {
  const { setNodeRef, isOver } = useDroppable({
    id: slotOf(stage),
    data: { name: stage.name },
    disabled: useDraggedKind() !== 'experience',
  });

  return (
    <div ref={setNodeRef} className={classes.slot} data-over={isOver}>
      <Button
        component={Link}
        to={`/experiences/new?stage=${stage.id}`}
        variant="subtle"
        color="gray"
        fullWidth
        leftSection={<Plus size={16} />}
      >
        Add an experience
      </Button>
    </div>
  );
}
