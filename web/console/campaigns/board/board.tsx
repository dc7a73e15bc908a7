import { horizontalListSortingStrategy, SortableContext } from '@dnd-kit/sortable';
import { Button, Group, SimpleGrid, Text } from '@mantine/core';
import { ListOrdered, Plus } from 'lucide-react';
import { formatNumber } from '../../format/numbers.ts';
import { formatRate } from '../../results/results.ts';
import { Can } from '../../session/roles.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { DragArea } from '../../ui/drag.tsx';
import { Stat } from '../../ui/stat.tsx';
import { Empty } from '../../ui/states.tsx';
import { PROGRESSIONS, useCampaign } from '../campaign.ts';
import { Warnings } from '../warnings.tsx';
import classes from './board.module.css';
import { DeletedStages } from './deleted-stages.tsx';
import { StageColumn } from './stage-column.tsx';
import { StageDialog } from './stage-dialog.tsx';
import { StagePriority } from './stage-priority.tsx';
import { useBoard } from './use-board.ts';

export default function Board() {
  const { campaign, stages, move } = useBoard();
  const { byPriority } = useCampaign();
  const openDialog = useDialog();
  const { audience, potentialReach, results, progression } = campaign;
  // Ending is what most experiences are meant to do, and their cards say so.
  const warnings = campaign.warnings.filter(({ code }) => code !== 'ENDED');

  const addStage = () =>
    openDialog((close) => <StageDialog campaignId={campaign.id} onClose={close} />);
  const rankStages = () =>
    openDialog((close) => (
      <StagePriority
        campaignId={campaign.id}
        stages={byPriority(campaign.stages)}
        onClose={close}
      />
    ));

  return (
    <>
      <Warnings warnings={warnings} />
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        <Stat
          label={potentialReach === null ? 'In its audience' : 'In the campaign'}
          value={formatNumber(potentialReach ?? audience?.size ?? 0)}
          hint={audience ? `From “${audience.name}”` : 'Its audience is gone'}
        />
        <Stat label="Reached" value={formatNumber(results.reached)} hint="Since it started" />
        <Stat label="Converted" value={formatNumber(results.converted)} hint="Since it started" />
        <Stat label="Conversion rate" value={formatRate(results)} hint="Of those reached" />
      </SimpleGrid>
      <Group justify="space-between">
        <Text c="dimmed">{PROGRESSIONS[progression].description}</Text>
        <Can to="draft">
          <Group gap="xs">
            {progression === 'EXIT_ON_CONVERSION' && stages.length > 1 && (
              <Button
                variant="default"
                size="xs"
                leftSection={<ListOrdered size={14} />}
                onClick={rankStages}
              >
                Stage priority
              </Button>
            )}
            <Button variant="default" size="xs" leftSection={<Plus size={14} />} onClick={addStage}>
              Add a stage
            </Button>
          </Group>
        </Can>
      </Group>
      {stages.length === 0 && (
        <Empty title="No stages yet">
          A stage holds the experiences for one step of the campaign.
        </Empty>
      )}
      <DragArea onDrop={move}>
        <SortableContext items={stages} strategy={horizontalListSortingStrategy}>
          <div className={classes.board}>
            {stages.map((stage) => (
              <StageColumn
                key={stage.id}
                stage={stage}
                among={stages}
                campaignId={campaign.id}
                onMove={move}
              />
            ))}
          </div>
        </SortableContext>
      </DragArea>
      <DeletedStages />
    </>
  );
}
