import { ActionIcon, Button, Group, Input, Stack } from '@mantine/core';
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Can } from '../session/roles.tsx';
import type { AnyForm } from './fields.ts';
import classes from './row-list.module.css';

interface RowListProps {
  form: AnyForm;
  path: string;
  label?: string;
  description?: ReactNode;
  /** What one row is, as in "Add a page rule". */
  noun: string;
  blank: object;
  /** The fields of a row, given the row's path. */
  children(row: string, index: number): ReactNode;
}

/** A list in a form, whose rows can be added and removed. */
export function RowList({ form, path, label, description, noun, blank, children }: RowListProps) {
  const { value } = form.getInputProps(path);
  const rows = Array.isArray(value) ? value.map((_row, index) => `${path}.${index}`) : [];

  return (
    <Stack gap="xs" role="group" aria-label={label}>
      {(label || description) && (
        <div>
          {label && <Input.Label labelElement="div">{label}</Input.Label>}
          {description && <Input.Description>{description}</Input.Description>}
        </div>
      )}
      {rows.map((row, index) => (
        <Group key={row} className={classes.row} gap="xs" align="flex-start">
          {children(row, index)}
          <Can to="draft">
            <ActionIcon
              variant="subtle"
              color="gray"
              size={36}
              aria-label={`Remove ${noun} ${index + 1}`}
              onClick={() => form.removeListItem(path, index)}
            >
              <X size={16} />
            </ActionIcon>
          </Can>
        </Group>
      ))}
      <Can to="draft">
        <Button
          variant="default"
          size="xs"
          w="fit-content"
          leftSection={<Plus size={14} />}
          onClick={() => form.insertListItem(path, blank)}
        >
          Add a {noun}
        </Button>
      </Can>
    </Stack>
  );
}
