import { SortableContext, verticalListSortingStrategy } from '@dnd-kit/sortable';
import { Card, Group, Stack, Text } from '@mantine/core';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { DragArea, useDragItem } from '../../ui/drag.tsx';
import { MoveItems } from '../../ui/move-items.tsx';
import { idsAfterMove } from '../../ui/order.ts';
import type { Stage } from '../campaign.ts';
import { prioritize } from '../priorities.ts';

interface StagePriorityProps {
  campaignId: string;
  /** By priority. */
  stages: readonly Stage[];
  onClose(): void;
}

export function StagePriority({ campaignId, stages, onClose }: StagePriorityProps) {
  const editor = useEditor({
    values: { ids: stages.map(({ id }) => id) },
    save: ({ ids }) => prioritize(campaignId, ids),
    onSaved: onClose,
    done: 'Priority saved',
  });
  const ranked = editor.form.values.ids.flatMap((id) => stages.filter((stage) => stage.id === id));
  const move = (id: string, targetId: string) =>
    editor.form.setFieldValue('ids', idsAfterMove(ranked, id, targetId));

  return (
    <EditorModal editor={editor} title="Stage priority" size="md" onClose={onClose}>
      <Text c="dimmed">
        When someone is in several stages, the one higher in this list goes first.
      </Text>
      <DragArea onDrop={move}>
        <SortableContext items={ranked} strategy={verticalListSortingStrategy}>
          <Stack gap="xs">
            {ranked.map((stage) => (
              <Row key={stage.id} stage={stage} among={ranked} onMove={move} />
            ))}
          </Stack>
        </SortableContext>
      </DragArea>
    </EditorModal>
  );
}

interface RowProps {
  stage: Stage;
  among: readonly Stage[];
  onMove(id: string, targetId: string): void;
}

function Row({ stage, among, onMove }: RowProps) {
  const { props, handle } = useDragItem(stage);
  return (
    <Card padding="xs" {...props}>
      <Group gap="xs" wrap="nowrap">
        {handle}
        <Text fw={500} flex={1}>
          {stage.name}
        </Text>
        <ActionsMenu of={stage.name}>
          <MoveItems id={stage.id} among={among} onMove={onMove} />
        </ActionsMenu>
      </Group>
    </Card>
  );
}
