import { useEffect, useRef } from 'react';
import { type Block, everyBlock } from '../../../../src/domain/mail/block.ts';
import type { Box, MailMeasures } from '../../preview/message.ts';
import { BLOCK_NAMES } from '../block-words.ts';
import { type BlockList, idOf, listsOf } from './blocks.ts';
import { Gap, useBlockDrag } from './dragging.tsx';
import classes from './editor.module.css';
import { rowOf } from './outline.tsx';
import { useWorkbench } from './workbench.ts';

type Boxes = MailMeasures['boxes'];

/** A column's gaps lie this far inside it, so that those around its row can be reached too. */
const INSET = 10;

/** Lies over the preview, for the pointer alone: the outline is the same for the keyboard. */
export function Overlay({ boxes }: { boxes: Boxes }) {
  const { blocks } = useWorkbench();

  return (
    <div className={classes.overlay} aria-hidden>
      {everyBlock(blocks).map((block) => {
        const box = boxes[idOf(block)];
        return box && <Target key={block.id} block={block} box={box} />;
      })}
      {listsOf(blocks).map((list) => (
        <Gaps key={JSON.stringify(list.within ?? null)} list={list} boxes={boxes} />
      ))}
    </div>
  );
}

function Target({ block, box }: { block: Block; box: Box }) {
  const { selected, select } = useWorkbench();
  const isSelected = selected?.id === block.id;
  const label = useRef<HTMLSpanElement>(null);

  useEffect(() => {
    if (isSelected) label.current?.scrollIntoView({ block: 'nearest' });
  }, [isSelected]);

  return (
    // biome-ignore lint/a11y: the outline has a button for each block.
    <div
      {...useBlockDrag('preview', block.type, block.id)}
      className={classes.target}
      style={box}
      data-target={block.type}
      data-selected={isSelected || undefined}
      onClick={() => {
        select(block.id);
        // So that the outline's keys act on it.
        rowOf(block.id)?.focus();
      }}
    >
      <span ref={label}>{BLOCK_NAMES[block.type]}</span>
    </div>
  );
}

function Gaps({ list: { blocks, within }, boxes }: { list: BlockList; boxes: Boxes }) {
  const all = useWorkbench().blocks;
  const shown = blocks.flatMap((block, index) => {
    const box = boxes[idOf(block)];
    return box ? [{ index, box }] : [];
  });
  const last = shown.at(-1);

  if (!last) {
    const row = within && boxes[within.id];
    const columns = listsOf(all).filter((each) => each.within?.id === within?.id).length;
    if (!row) return null;
    const width = row.width / columns;
    const [top, height] = [row.top + INSET / 2, row.height - INSET];
    const style = { top, height, left: row.left + width * within.column, width };
    return (
      <Gap view="preview" place={{ index: 0, within }} className={classes.area} style={style} />
    );
  }

  const inset = within ? INSET : 0;
  const gaps = [
    ...shown.map(({ index, box }, nth) => ({ index, box, top: box.top + (nth === 0 ? inset : 0) })),
    { index: last.index + 1, box: last.box, top: last.box.top + last.box.height - inset },
  ];
  return gaps.map(({ index, top, box: { left, width } }) => (
    <Gap key={index} view="preview" place={{ index, within }} style={{ top, left, width }} />
  ));
}
