import { Anchor, Select, type SelectProps } from '@mantine/core';
import { Link } from 'react-router';
import { PART_NOUNS, PARTS_PATH, type PartKind, useParts } from './part.ts';

/** Its value is the id of a layout or a snippet. */
export function PartSelect({ kind, description, ...props }: SelectProps & { kind: PartKind }) {
  const parts = useParts(kind) ?? [];

  return (
    <Select
      searchable
      nothingFoundMessage={`There is no such ${PART_NOUNS[kind]}`}
      data={parts.map(({ id, name }) => ({ value: id, label: name }))}
      description={
        <>
          {description}{' '}
          <Anchor component={Link} to={PARTS_PATH} target="_blank" underline="always">
            Edit {PART_NOUNS[kind]}s
          </Anchor>
        </>
      }
      {...props}
    />
  );
}
