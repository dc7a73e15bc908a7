import { ActionIcon, Anchor, Button, Group, Kbd, Popover, Text } from '@mantine/core';
import { Keyboard, Redo2, Undo2 } from 'lucide-react';
import { Link } from 'react-router';
import { Can } from '../../session/roles.tsx';
import { Facts } from '../../ui/facts.tsx';
import { isRunning, type Journey } from '../journey.ts';

const KEYS = [
  ['Tab', 'The next step or “+”'],
  ['Arrows', 'From step to step'],
  ['Enter', 'Open a step'],
  ['Escape', 'Close it'],
  ['Alt + ↑ or ↓', 'Move a step'],
  ['Delete', 'Delete a step'],
  ['Ctrl + Z', 'Undo. With Shift, redo'],
  ['Ctrl + S', 'Save the draft'],
] as const;

function Standing({ journey }: { journey: Journey }) {
  const { status, publishedVersion, hasUnpublishedChanges } = journey;
  if (status === 'DRAFT') return 'This is a draft. Nobody gets it before you publish.';
  if (!isRunning(journey)) return 'It is stopped. Publishing starts it afresh.';
  if (!hasUnpublishedChanges) return `This is what is published, as version ${publishedVersion}.`;

  return (
    <>
      This draft differs from{' '}
      <Anchor component={Link} to={`history?published=${publishedVersion}`} underline="always">
        what is live
      </Anchor>
      . Nobody gets the changes before you publish.
    </>
  );
}

interface ToolbarProps {
  journey: Journey;
  isDirty: boolean;
  isSaving: boolean;
  undo?(): void;
  redo?(): void;
}

export function Toolbar({ journey, isDirty, isSaving, undo, redo }: ToolbarProps) {
  return (
    <Group gap="xs" mih={30}>
      <Text c={isDirty ? undefined : 'dimmed'} flex="1 1 140px" role="status">
        {isDirty ? 'You have unsaved changes.' : <Standing journey={journey} />}
      </Text>
      <Can to="draft">
        <Group gap="xs" ml="auto">
          <Popover shadow="md" position="bottom-end">
            <Popover.Target>
              <ActionIcon
                variant="subtle"
                color="gray"
                size={30}
                aria-label="Keys"
                visibleFrom="sm"
              >
                <Keyboard size={16} />
              </ActionIcon>
            </Popover.Target>
            <Popover.Dropdown>
              <Facts facts={KEYS.map(([key, action]) => [action, <Kbd key={key}>{key}</Kbd>])} />
            </Popover.Dropdown>
          </Popover>
          <ActionIcon.Group>
            <ActionIcon
              variant="default"
              size={30}
              aria-label="Undo"
              title="Undo"
              disabled={!undo}
              onClick={undo}
            >
              <Undo2 size={16} />
            </ActionIcon>
            <ActionIcon
              variant="default"
              size={30}
              aria-label="Redo"
              title="Redo"
              disabled={!redo}
              onClick={redo}
            >
              <Redo2 size={16} />
            </ActionIcon>
          </ActionIcon.Group>
          <Button
            type="submit"
            size="xs"
            variant={isDirty ? 'filled' : 'default'}
            loading={isSaving}
          >
            Save draft
          </Button>
        </Group>
      </Can>
    </Group>
  );
}
