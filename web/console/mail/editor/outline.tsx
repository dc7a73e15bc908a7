import { Text, UnstyledButton, VisuallyHidden } from '@mantine/core';
import { GripVertical, Mail, UsersRound } from 'lucide-react';
import { type KeyboardEvent, useEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { type Block, everyBlock } from '../../../../src/domain/mail/block.ts';
import { BLOCK_NAMES, gistOf } from '../block-words.ts';
import { CheckIcon, worstOf } from '../checks.tsx';
import { useParts } from '../parts/part.ts';
import { BLOCK_ICONS } from './block-kinds.ts';
import { type BlockList, columnsOf, idOf, placeOf } from './blocks.ts';
import { Gap, useBlockDrag } from './dragging.tsx';
import classes from './editor.module.css';
import { withChipLabels } from './liquid-html.ts';
import { useWorkbench } from './workbench.ts';

export const rowOf = (id?: string) => document.querySelector<HTMLElement>(`[data-block="${id}"]`);

/** The blocks as a list, in which the keyboard can do all that a drag does. */
export function Outline() {
  const { blocks, selected, edits, select, part } = useWorkbench();
  const [movedId, setMovedId] = useState<string>();
  const chosen = selected?.id;

  useEffect(() => {
    rowOf(chosen)?.scrollIntoView({ block: 'nearest' });
  }, [chosen]);

  function onKeyDown(event: KeyboardEvent): void {
    const { key, altKey, ctrlKey, metaKey } = event;
    const id = (event.target as HTMLElement).dataset.block;
    if (id === undefined) return;
    const ids = everyBlock(blocks).map(idOf);
    const by = key === 'ArrowUp' ? -1 : 1;
    const isArrow = key === 'ArrowUp' || key === 'ArrowDown';

    if (isArrow && altKey) {
      flushSync(() => edits?.step(id, by));
      setMovedId(id);
      rowOf(id)?.focus();
    } else if (isArrow) {
      const next = ids[ids.indexOf(id) + by] ?? id;
      select(next);
      rowOf(next)?.focus();
    } else if (key === 'Delete' || key === 'Backspace') {
      flushSync(() => edits?.remove(id));
      const at = ids.indexOf(id);
      const nearest = [...ids.slice(at), ...ids.slice(0, at).reverse()].find(rowOf);
      select(nearest);
      rowOf(nearest)?.focus();
    } else if (key === 'd' && (ctrlKey || metaKey)) edits?.duplicate(id);
    else return;
    event.preventDefault();
  }

  const place = movedId ? placeOf(blocks, movedId) : undefined;
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: the keys come from the buttons inside.
    <div className={classes.outline} data-takes-blocks onKeyDown={onKeyDown}>
      {!part && (
        <UnstyledButton
          className={classes.row}
          aria-current={!selected}
          onClick={() => select(undefined)}
        >
          <Mail size={15} />
          <Text span fw={500}>
            Subject and settings
          </Text>
        </UnstyledButton>
      )}
      <Rows blocks={blocks} />
      <VisuallyHidden aria-live="polite">
        {place && `Moved to place ${place.index + 1}`}
        {place?.within && ` of column ${place.within.column + 1}`}
      </VisuallyHidden>
    </div>
  );
}

function Rows({ blocks, within }: BlockList) {
  if (blocks.length === 0) {
    return (
      <Gap view="outline" place={{ index: 0, within }} className={classes.vacancy}>
        {within ? 'Empty column' : 'No blocks yet'}
      </Gap>
    );
  }
  return (
    <ul aria-label={within ? `Column ${within.column + 1}` : 'Blocks'}>
      {blocks.map((block, index) => (
        <li key={block.id}>
          {index === 0 && <Gap view="outline" place={{ index, within }} />}
          <Row block={block} />
          {columnsOf(block).map((column) => (
            <div key={column.within?.column} className={classes.column}>
              <Rows {...column} />
            </div>
          ))}
          <Gap view="outline" place={{ index: index + 1, within }} />
        </li>
      ))}
    </ul>
  );
}

function Row({ block }: { block: Block }) {
  const { selected, select, checks, edits } = useWorkbench();
  const Icon = BLOCK_ICONS[block.type];
  const worst = worstOf(checks.filter(({ blockId }) => blockId === block.id));
  const snippets = useParts('SNIPPET');
  const gist =
    block.type === 'snippet'
      ? snippets?.find(({ id }) => id === block.snippet)?.name
      : withChipLabels(gistOf(block));

  return (
    <UnstyledButton
      {...useBlockDrag('outline', block.type, block.id)}
      className={classes.row}
      data-block={block.id}
      aria-current={selected?.id === block.id}
      onClick={() => select(block.id)}
    >
      <Icon size={15} />
      <Text span fw={500} flex="none">
        {BLOCK_NAMES[block.type]}
      </Text>{' '}
      <Text span size="xs" flex={1} className={classes.gist} truncate>
        {gist}
      </Text>
      {block.audience && <UsersRound size={14} role="img" aria-label="For one audience" />}
      {worst && <CheckIcon severity={worst} />}
      {edits && <GripVertical size={14} className={classes.grip} />}
    </UnstyledButton>
  );
}
