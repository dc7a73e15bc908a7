import {
  ActionIcon,
  Button,
  CloseButton,
  Divider,
  Fieldset,
  Group,
  Paper,
  Select,
  Stack,
  Title,
} from '@mantine/core';
import { ArrowDown, ArrowUp, Copy, type LucideIcon, Puzzle, Trash2 } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import type { Block } from '../../../../src/domain/mail/block.ts';
import { AudienceSelect } from '../../forms/audience-select.tsx';
import { BLOCK_NAMES, gistOf } from '../block-words.ts';
import { CheckList } from '../checks.tsx';
import { BlockFields } from './block-fields.tsx';
import { BLOCK_ICONS } from './block-kinds.ts';
import { columnsOf, fitsColumn, idOf, placeBeside, placeOf } from './blocks.ts';
import classes from './editor.module.css';
import { SaveSnippet } from './save-snippet.tsx';
import { useWorkbench } from './workbench.ts';

const WORDED = ['heading', 'text', 'button', 'html'];

/** All that can be set on the chosen block, and done with it. */
export function BlockPanel({ block }: { block: Block }) {
  const { blocks, checks, edits, select, part } = useWorkbench();
  const [isSaving, setSaving] = useState(false);
  const id = idOf(block);
  const Icon = BLOCK_ICONS[block.type];
  const own = checks.filter(({ blockId }) => blockId === id);
  const isFixture = block.type === 'content';
  const set = (settings: object) => edits?.set(id, settings);
  const fields = useRef<HTMLFieldSetElement>(null);

  // A block that has just been added waits for its words.
  const [wantsWords] = useState(WORDED.includes(block.type) && gistOf(block) === '');
  useEffect(() => {
    if (!wantsWords || document.activeElement?.matches('[data-block]')) return;
    fields.current?.querySelector<HTMLElement>('input, textarea, [contenteditable]')?.focus();
  }, [wantsWords]);

  return (
    <>
      <Group gap={4} wrap="nowrap" className={classes.panelHead}>
        <Icon size={18} />
        <Title order={3} flex={1} ml={4}>
          {BLOCK_NAMES[block.type]}
        </Title>
        {edits && (
          <>
            <Tool
              label="Move up"
              icon={ArrowUp}
              disabled={!placeBeside(blocks, id, -1)}
              onClick={() => edits.step(id, -1)}
            />
            <Tool
              label="Move down"
              icon={ArrowDown}
              disabled={!placeBeside(blocks, id, 1)}
              onClick={() => edits.step(id, 1)}
            />
            <Tool
              label="Duplicate"
              icon={Copy}
              disabled={isFixture}
              onClick={() => edits.duplicate(id)}
            />
            <Tool
              label="Delete"
              icon={Trash2}
              disabled={isFixture}
              onClick={() => edits.remove(id)}
            />
          </>
        )}
        <CloseButton aria-label="Close the block" onClick={() => select(undefined)} />
      </Group>
      <Fieldset ref={fields} variant="unstyled" disabled={!edits} miw={0}>
        <Stack p="md">
          <BlockFields block={block} set={set} />
          {own.length > 0 && (
            <Paper p="xs" bg="var(--baton-well)">
              <CheckList checks={own} />
            </Paper>
          )}
          {block.type !== 'divider' && !isFixture && <Divider />}
          <PlaceSelect block={block} />
          {!isFixture && (
            <AudienceSelect
              label="Show it to"
              placeholder="Everyone who gets the mail"
              clearable
              clearButtonProps={{ 'aria-label': 'Show it to everyone' }}
              value={block.audience ?? null}
              onChange={(audience) => set({ audience })}
            />
          )}
          {edits && part !== 'SNIPPET' && !isFixture && block.type !== 'snippet' && (
            <Button
              variant="default"
              size="xs"
              w="fit-content"
              leftSection={<Puzzle size={14} />}
              onClick={() => setSaving(true)}
            >
              Save as a snippet
            </Button>
          )}
        </Stack>
      </Fieldset>
      {isSaving && <SaveSnippet block={block} onClose={() => setSaving(false)} />}
    </>
  );
}

interface ToolProps {
  label: string;
  icon: LucideIcon;
  disabled?: boolean;
  onClick?(): void;
}

export function Tool({ label, icon: Icon, ...props }: ToolProps) {
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      className={classes.tool}
      aria-label={label}
      title={label}
      {...props}
    >
      <Icon size={16} />
    </ActionIcon>
  );
}

/** Takes a block into a column, or out of it, without a drag. */
function PlaceSelect({ block }: { block: Block }) {
  const { blocks, edits } = useWorkbench();
  const rows = blocks.filter(({ type }) => type === 'columns');
  if (rows.length === 0 || !fitsColumn(block.type)) return null;

  const { within } = placeOf(blocks, idOf(block)) ?? {};
  const choices = rows.flatMap((row, nth) =>
    columnsOf(row).map((list, column) => ({
      value: `${row.id} ${column}`,
      label: `Column ${column + 1}${rows.length > 1 ? ` of row ${nth + 1}` : ''}`,
      place: { index: list.blocks.length, within: list.within },
    })),
  );

  function move(value: string | null): void {
    const underRow = { index: blocks.findIndex(({ id }) => id === within?.id) + 1 };
    edits?.move(idOf(block), choices.find((choice) => choice.value === value)?.place ?? underRow);
  }

  const value = within ? `${within.id} ${within.column}` : 'whole';
  return (
    <Select
      label="Place"
      allowDeselect={false}
      data={[{ value: 'whole', label: 'The whole width' }, ...choices]}
      value={value}
      onChange={(chosen) => chosen !== value && move(chosen)}
    />
  );
}
