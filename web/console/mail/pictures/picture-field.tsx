import { Button, FileButton, Group, Image, Paper, Stack, Text, TextInput } from '@mantine/core';
import { Images, Upload } from 'lucide-react';
import { type DragEvent, type ReactNode, useRef, useState } from 'react';
import { isPicturePath } from '../../../../src/domain/mail/picture-path.ts';
import { refresh } from '../../api/data.ts';
import { postFile } from '../../api/post-file.ts';
import { messageOf } from '../../api/refusal.ts';
import { Can } from '../../session/roles.tsx';
import { PictureLibrary } from './picture-library.tsx';

/** Told this, a phone turns its HEIC photos into JPEG. */
const ACCEPTED = 'image/png,image/jpeg,image/gif,image/webp';

interface PictureFieldProps {
  label: string;
  /** The path of an uploaded picture, or a web address. */
  value: string | null | undefined;
  onChange(value: string): void;
  description?: ReactNode;
  error?: ReactNode;
}

export function PictureField({ label, value, onChange, description, error }: PictureFieldProps) {
  const [isPicking, setPicking] = useState(false);
  const [isUploading, setUploading] = useState(false);
  const [problem, setProblem] = useState<string>();
  const forgetFile = useRef<() => void>(null);
  // The form may be edited while a file is on its way.
  const latestOnChange = useRef(onChange);
  latestOnChange.current = onChange;

  function change(next: string) {
    setProblem(undefined);
    setPicking(false);
    latestOnChange.current(next);
  }

  async function upload(file: File | null | undefined) {
    if (!file) return;
    setUploading(true);
    try {
      const answer = await postFile(`/pictures?${new URLSearchParams({ name: file.name })}`, file);
      change((await answer.json()).path);
      void refresh();
    } catch (failure) {
      setProblem(messageOf(failure));
    }
    forgetFile.current?.();
    setUploading(false);
  }

  function drop(event: DragEvent) {
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    // A form that is only to be read disables its controls, but not a drop.
    if (event.currentTarget.closest('fieldset:disabled')) return;
    void upload(event.dataTransfer.files[0]);
  }

  return (
    <Stack gap={6} onDragOver={(event) => event.preventDefault()} onDrop={drop}>
      <TextInput
        label={label}
        description={description}
        placeholder="https://…"
        value={value ?? ''}
        error={problem ?? error}
        onChange={({ target }) => change(target.value)}
      />
      <Paper withBorder p="xs" style={{ borderStyle: 'dashed' }}>
        {value && isPicturePath(value) && <Image src={value} alt="" h={96} fit="contain" mb="xs" />}
        <Group gap="xs" justify="center" role="group" aria-label="Where the picture comes from">
          <Can to="draft">
            <FileButton accept={ACCEPTED} onChange={upload} resetRef={forgetFile}>
              {(props) => (
                <Button
                  {...props}
                  variant="default"
                  size="xs"
                  loading={isUploading}
                  leftSection={<Upload size={14} />}
                >
                  Upload
                </Button>
              )}
            </FileButton>
          </Can>
          <Button
            variant="default"
            size="xs"
            leftSection={<Images size={14} />}
            onClick={() => setPicking(true)}
          >
            Choose uploaded
          </Button>
        </Group>
        <Can to="draft">
          <Text size="xs" c="dimmed" ta="center" mt={6}>
            Or drop a PNG, JPEG, GIF or WebP here.
          </Text>
        </Can>
      </Paper>
      {isPicking && (
        <PictureLibrary chosen={value} onPick={change} onClose={() => setPicking(false)} />
      )}
    </Stack>
  );
}
