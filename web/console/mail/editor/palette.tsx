import { UnstyledButton } from '@mantine/core';
import { BLOCK_NAMES } from '../block-words.ts';
import { BLOCK_ICONS } from './block-kinds.ts';
import type { BlockType } from './blocks.ts';
import { useBlockDrag } from './dragging.tsx';
import classes from './editor.module.css';
import { useWorkbench } from './workbench.ts';

/** The blocks that can be added: by a click, under the chosen one, or by a drag, anywhere. */
export function Palette() {
  const { part } = useWorkbench();
  const types = (Object.keys(BLOCK_NAMES) as BlockType[]).filter(
    (type) => type !== 'content' && !(type === 'snippet' && part === 'SNIPPET'),
  );

  return (
    <div className={classes.palette}>
      {types.map((type) => (
        <Tile key={type} type={type} />
      ))}
    </div>
  );
}

function Tile({ type }: { type: BlockType }) {
  const { edits } = useWorkbench();
  const Icon = BLOCK_ICONS[type];

  return (
    <UnstyledButton
      {...useBlockDrag('palette', type)}
      className={classes.tile}
      aria-label={`Add: ${BLOCK_NAMES[type]}`}
      onClick={() => edits?.add(type)}
    >
      <Icon size={18} />
      {BLOCK_NAMES[type]}
    </UnstyledButton>
  );
}
