import { Button, Group, Modal, SegmentedControl, Stack, Text, Title } from '@mantine/core';
import { Redo2, Undo2 } from 'lucide-react';
import { type ReactNode, use, useMemo, useState } from 'react';
import type { Block } from '../../../../src/domain/mail/block.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { MessageScope } from '../../forms/personal/scope.ts';
import { confirm } from '../../ui/confirm.tsx';
import { type BodyKind, bodyKindOf, hasBody, withBody } from '../body.ts';
import type { PartKind } from '../parts/part.ts';
import { BlockPanel, Tool } from './block-panel.tsx';
import { findBlock, readBlocks } from './blocks.ts';
import { ChecksButton } from './checks-button.tsx';
import { BlockDragArea } from './dragging.tsx';
import classes from './editor.module.css';
import { Gallery } from './gallery.tsx';
import { MailPanel } from './mail-panel.tsx';
import { Outline } from './outline.tsx';
import { Palette } from './palette.tsx';
import { Stage } from './stage.tsx';
import { useOwnEdits, useUndoKeys } from './use-own-edits.ts';
import { useChecks } from './use-rendering.ts';
import { blockEdits, type Update, useWorkbench, WorkbenchContext } from './workbench.ts';

interface MailEditorProps {
  title: string;
  detail: Detail;
  /** Each edit goes straight to the form that holds the mail, which saves it. */
  update: Update;
  mayEdit: boolean;
  /** It edits a layout or a snippet, which has only blocks. */
  part?: PartKind;
  firstBlock?: string | null;
  /** Beside the title. */
  name?: ReactNode;
  /** The ways out. */
  actions: ReactNode;
  notices?: ReactNode;
}

const CONTENT_STAND_IN =
  '<p style="margin:0;padding:56px 0;border:1px dashed;text-align:center">Each mail has its own blocks here</p>';

/** A layout or a snippet is drawn and checked as a mail. */
function asMail(blocks: readonly Block[]): Detail {
  const standIn = ({ id }: Block) => ({ type: 'html', id, html: CONTENT_STAND_IN });
  return {
    subject: 'A shared part',
    blocks: blocks.map((block) => (block.type === 'content' ? standIn(block) : block)),
  };
}

export default function MailEditor(props: MailEditorProps) {
  const { title, detail, mayEdit, part } = props;
  const { update, undo, redo } = useOwnEdits(detail, props.update);
  const [selectedId, setSelectedId] = useState(props.firstBlock ?? undefined);
  const [pane, setPane] = useState(props.firstBlock ? 'Settings' : 'Preview');
  const [isRestarting, setRestarting] = useState(false);
  const scope = use(MessageScope);
  useReturnFocus();
  useUndoKeys(undo, redo);

  const kind = bodyKindOf(detail);
  const blocks = useMemo(() => readBlocks(detail.blocks), [detail.blocks]);
  const mail = part ? asMail(blocks) : { ...detail, ...(kind === 'blocks' && { blocks }) };
  const { checks, error } = useChecks(mail);
  const showsGallery = mayEdit && (isRestarting || !kind);

  function select(id: string | undefined): void {
    setSelectedId(id);
    setPane('Settings');
  }

  async function begin(start: Detail): Promise<void> {
    const message =
      'All that is in the mail now is replaced, except for its subject and sender. Undo brings it back.';
    if (
      hasBody(detail) &&
      !(await confirm({ title: 'Replace the design?', message, action: 'Replace' }))
    )
      return;
    update((last) => withBody(last, start));
    setSelectedId(undefined);
    setRestarting(false);
  }

  const workbench = {
    blocks,
    selected: findBlock(blocks, selectedId),
    select,
    checks: checks ?? [],
    part,
    edits: mayEdit ? blockEdits(blocks, update, selectedId, select, scope) : undefined,
  };

  return (
    <Modal.Root opened fullScreen closeOnEscape={false} onClose={() => {}}>
      <Modal.Content classNames={{ content: classes.editor }}>
        <WorkbenchContext value={workbench}>
          <Group gap="xs" className={classes.bar} tabIndex={-1} data-autofocus>
            <Modal.Title mr="xs">{title}</Modal.Title>
            {props.name}
            {mayEdit && (
              <Group gap={2}>
                <Tool label="Undo" icon={Undo2} disabled={!undo} onClick={undo} />
                <Tool label="Redo" icon={Redo2} disabled={!redo} onClick={redo} />
              </Group>
            )}
            {mayEdit && kind && !part && (
              <Button
                variant="subtle"
                color="gray"
                size="xs"
                onClick={() => setRestarting(!isRestarting)}
              >
                {isRestarting ? 'Keep my design' : 'Start over'}
              </Button>
            )}
            <Group ml="auto">
              {!showsGallery && <ChecksButton checks={checks} error={error} />}
            </Group>
            <Group gap="xs" className={classes.actions}>
              {props.actions}
            </Group>
          </Group>
          <Stack gap="xs" className={classes.notices}>
            {props.notices}
          </Stack>
          {showsGallery ? (
            <Gallery onPick={begin} />
          ) : (
            <Panes
              kind={kind ?? 'text'}
              detail={mail}
              update={update}
              pane={pane}
              onPane={setPane}
            />
          )}
        </WorkbenchContext>
      </Modal.Content>
    </Modal.Root>
  );
}

interface PanesProps {
  kind: BodyKind;
  detail: Detail;
  update: Update;
  /** The one that a narrow screen shows. */
  pane: string;
  onPane(pane: string): void;
}

function Panes({ kind, detail, update, pane, onPane }: PanesProps) {
  const { selected, edits, part } = useWorkbench();
  const hasBlocks = kind === 'blocks';
  const panes = [...(hasBlocks ? ['Blocks'] : []), 'Preview', 'Settings'];

  return (
    <BlockDragArea>
      <SegmentedControl
        aria-label="Pane"
        className={classes.paneChoice}
        data={panes}
        value={pane}
        onChange={onPane}
      />
      <div className={classes.panes} data-pane={pane} data-has-blocks={hasBlocks || undefined}>
        {hasBlocks && (
          <section className={classes.blocks} aria-label="Blocks">
            {edits && (
              <>
                <Title order={3}>Add a block</Title>
                <Palette />
              </>
            )}
            <Title order={3}>In this {part ? part.toLowerCase() : 'mail'}</Title>
            <Outline />
          </section>
        )}
        <Stage detail={detail} />
        <section className={classes.panel} aria-label="Settings">
          {selected && <BlockPanel key={selected.id} block={selected} />}
          {!selected && !part && <MailPanel kind={kind} detail={detail} update={update} />}
          {!selected && part && (
            <Text c="dimmed" p="md">
              Add a block, or click one in the preview to change it.
            </Text>
          )}
        </section>
      </div>
    </BlockDragArea>
  );
}
