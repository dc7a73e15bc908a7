import {
  ActionIcon,
  Group,
  Image,
  Modal,
  Paper,
  SimpleGrid,
  Stack,
  Text,
  UnstyledButton,
} from '@mantine/core';
import { useModals } from '@mantine/modals';
import { Images, Trash2 } from 'lucide-react';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { countOf } from '../../format/numbers.ts';
import { useReturnFocus } from '../../forms/editor-modal.tsx';
import { Can } from '../../session/roles.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';

const Pictures = graphql(`
  query Pictures($after: String) {
    pictures(first: 24, after: $after) {
      nodes { id name path width height }
      pageInfo { hasNextPage endCursor }
      totalCount
    }
  }
`);

const DeletePicture = graphql('mutation DeletePicture($id: ID!) { deletePicture(id: $id) }');

function remove(id: string, name: string) {
  return confirmThen(
    {
      title: `Delete “${name}”?`,
      message: 'Mail that was already sent with it will show a gap. This cannot be undone.',
      action: 'Delete',
    },
    () => mutate(DeletePicture, { id }),
    'Picture deleted',
  );
}

interface PictureLibraryProps {
  chosen: string | null | undefined;
  onPick(path: string): void;
  onClose(): void;
}

export function PictureLibrary({ chosen, onPick, onClose }: PictureLibraryProps) {
  const { after, pager } = useCursor();
  const query = useData(Pictures, { after }, { keepPrevious: true });
  const isAsking = useModals().modals.length > 0;
  useReturnFocus();

  return (
    <Modal opened title="Pictures" size="xl" onClose={onClose} closeOnEscape={!isAsking}>
      <Loaded query={query}>
        {({ pictures: { nodes, pageInfo, totalCount } }) => (
          <Stack>
            {totalCount === 0 && (
              <Empty icon={Images} title="No pictures yet">
                Those that you upload are kept here, for any mail.
              </Empty>
            )}
            <SimpleGrid cols={{ base: 2, sm: 4 }} spacing="sm">
              {nodes.map(({ id, name, path, width, height }) => (
                <Paper key={id} withBorder p="xs">
                  <UnstyledButton w="100%" onClick={() => onPick(path)}>
                    <Image src={path} alt="" h={110} fit="contain" loading="lazy" />
                    <Text size="sm" mt={6} truncate>
                      {name}
                    </Text>
                  </UnstyledButton>
                  <Group justify="space-between" wrap="nowrap" h={28}>
                    <Text size="xs" c="dimmed">
                      {width} × {height}
                      {path === chosen && ' · chosen'}
                    </Text>
                    {path !== chosen && (
                      <Can>
                        <ActionIcon
                          variant="subtle"
                          color="gray"
                          aria-label={`Delete ${name}`}
                          onClick={() => remove(id, name)}
                        >
                          <Trash2 size={14} />
                        </ActionIcon>
                      </Can>
                    )}
                  </Group>
                </Paper>
              ))}
            </SimpleGrid>
            {pager(pageInfo, countOf(totalCount, 'picture'))}
          </Stack>
        )}
      </Loaded>
    </Modal>
  );
}
