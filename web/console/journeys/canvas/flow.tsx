import '@xyflow/react/dist/base.css';
import { ActionIcon } from '@mantine/core';
import {
  Background,
  BaseEdge,
  type Edge,
  type EdgeProps,
  getSmoothStepPath,
  Handle,
  type Node,
  type NodeProps,
  Panel,
  Position,
  ReactFlow,
  ReactFlowProvider,
} from '@xyflow/react';
import { Minus, Plus, Scan } from 'lucide-react';
import type { KeyboardEvent } from 'react';
import { type Limb, START, treeOf } from '../draft/draft.ts';
import type { Place } from '../draft/edits.ts';
import { AddStep } from './add-step.tsx';
import classes from './canvas.module.css';
import { PathLabel, StartCard, StepCard } from './cards.tsx';
import { BEND, layOut, neighbour, type Piece } from './layout.ts';
import { focusCard, useScene } from './scene.ts';
import { termsOf, titleOf } from './step-words.ts';
import { usePageSwipes } from './use-page-swipes.ts';
import { usePathWords } from './use-path-words.ts';
import { useView, ZOOM } from './use-view.ts';

const HEAD_HEIGHT = 74;
const TERM_HEIGHT = 18;
const FOOT_HEIGHT = 30;

type PieceNode = Node<{ piece: Piece }>;

function Content({ piece }: { piece: Piece }) {
  if (piece.type === 'step') return <StepCard limb={piece.limb} />;
  if (piece.type === 'path') return <PathLabel limb={piece.limb} path={piece.path} />;
  if (piece.type !== 'plus') {
    return piece.type === 'start' ? <StartCard /> : <div className={classes.end}>End</div>;
  }

  const { after, place } = piece;
  if (after.type === 'path') return <AddUnder limb={after.limb} path={after.path} place={place} />;
  const previous = after.type === 'step' ? titleOf(after.limb.step) : 'the trigger';
  return <AddStep place={place} label={`Add a step after ${previous}`} />;
}

function AddUnder({ limb, path, place }: { limb: Limb; path: number; place: Place }) {
  return <AddStep place={place} label={`Add a step under ${usePathWords(limb.step, path)}`} />;
}

function PieceView({ data: { piece } }: NodeProps<PieceNode>) {
  return (
    <div className={classes.piece} data-piece={piece.id}>
      <Handle type="target" position={Position.Top} isConnectable={false} />
      <Content piece={piece} />
      <Handle type="source" position={Position.Bottom} isConnectable={false} />
    </div>
  );
}

/** A line turns just above where it leads, below all that stands in the columns beside it. */
function Line({ sourceX, sourceY, targetX, targetY }: EdgeProps) {
  const ends = { sourceX, sourceY, targetX, targetY };
  const [path] = getSmoothStepPath({
    ...ends,
    centerY: targetY - BEND,
    borderRadius: 12,
    offset: 0,
  });
  return <BaseEdge path={path} interactionWidth={0} />;
}

const NODE_TYPES = { piece: PieceView };
const EDGE_TYPES = { line: Line };

/** Sizes are known, so nothing has to be measured before it is drawn. */
function nodeOf(piece: Piece): PieceNode {
  const { id, x, y, width, height } = piece;
  const handle = { x: width / 2, width: 0, height: 0 };
  return {
    id,
    type: 'piece',
    position: { x: x - width / 2, y },
    width,
    height,
    measured: { width, height },
    handles: [
      { ...handle, type: 'target', position: Position.Top, y: 0 },
      { ...handle, type: 'source', position: Position.Bottom, y: height },
    ],
    data: { piece },
  };
}

interface FlowProps {
  /** It is as tall as its drawing, and the wheel or a swipe scrolls the page. */
  isInPage?: boolean;
}

function Drawing({ isInPage = false }: FlowProps) {
  const { draft, counts, edits, selected } = useScene();
  const stepHeight = HEAD_HEIGHT + (counts ? FOOT_HEIGHT : 0);
  const startHeight = stepHeight + TERM_HEIGHT * (termsOf(draft, String).length + 0.5);
  const layout = layOut(treeOf(draft), { startHeight, stepHeight, hasPlus: edits !== undefined });
  const view = useView(layout, selected, isInPage);
  const swipes = usePageSwipes();
  const edges = layout.lines.map(
    ({ from, to }): Edge => ({
      id: `${from.id} ${to.id}`,
      type: 'line',
      source: from.id,
      target: to.id,
      domAttributes: { 'aria-hidden': true },
    }),
  );

  function onKeyDown(event: KeyboardEvent): void {
    const { key, altKey, target } = event;
    const id = (target as HTMLElement).dataset.card;
    if (id === undefined) return;
    const isStep = id !== START;

    if (altKey && (key === 'ArrowUp' || key === 'ArrowDown')) {
      if (isStep) edits?.move(id, key === 'ArrowUp' ? -1 : 1);
    } else if (key === 'Delete' || key === 'Backspace') {
      if (isStep) edits?.remove(id);
    } else if (key.startsWith('Arrow') && !altKey) {
      focusCard(neighbour(layout, id, key)?.id ?? id);
    } else return;
    event.preventDefault();
  }

  return (
    <div
      className={classes.drawing}
      style={{ height: isInPage ? view.fullHeight : undefined }}
      {...(isInPage && swipes)}
    >
      <ReactFlow
        aria-label="Canvas"
        className={classes.flow}
        nodes={layout.pieces.map(nodeOf)}
        edges={edges}
        nodeTypes={NODE_TYPES}
        edgeTypes={EDGE_TYPES}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        edgesFocusable={false}
        elementsSelectable={false}
        disableKeyboardA11y
        deleteKeyCode={null}
        selectionKeyCode={null}
        panActivationKeyCode={null}
        panOnScroll={!isInPage}
        zoomOnScroll={false}
        preventScrolling={!isInPage}
        zoomOnDoubleClick={false}
        minZoom={ZOOM.min}
        maxZoom={ZOOM.max}
        translateExtent={view.extent}
        onKeyDown={onKeyDown}
        onFocus={({ target }) => {
          // A piece that moved under the mouse would miss its click.
          if (!target.matches(':focus-visible')) return;
          view.reveal(target.closest<HTMLElement>('[data-piece]')?.dataset.piece);
        }}
      >
        <Background gap={20} size={1.5} />
        <Panel position="bottom-left">
          <ActionIcon.Group orientation="vertical">
            <ActionIcon variant="default" aria-label="Zoom in" onClick={() => view.zoomIn()}>
              <Plus size={14} />
            </ActionIcon>
            <ActionIcon variant="default" aria-label="Zoom out" onClick={() => view.zoomOut()}>
              <Minus size={14} />
            </ActionIcon>
            <ActionIcon variant="default" aria-label="Show it all" onClick={() => view.showAll()}>
              <Scan size={14} />
            </ActionIcon>
          </ActionIcon.Group>
        </Panel>
      </ReactFlow>
    </div>
  );
}

export function Flow(props: FlowProps) {
  return (
    <ReactFlowProvider>
      <Drawing {...props} />
    </ReactFlowProvider>
  );
}
