import { Button, Card, FileButton } from '@mantine/core';
import { FileUp } from 'lucide-react';
import type { DragEvent } from 'react';
import { Empty } from '../../ui/states.tsx';

export function FilePicker({ onPick }: { onPick(file: File): void }) {
  function drop(event: DragEvent) {
    event.preventDefault();
    const [file] = event.dataTransfer.files;
    if (file) onPick(file);
  }

  const action = (
    <FileButton onChange={(file) => file && onPick(file)}>
      {(props) => <Button {...props}>Choose a file</Button>}
    </FileButton>
  );
  return (
    <Card
      onDragOver={(event) => event.preventDefault()}
      onDrop={drop}
      style={{ borderStyle: 'dashed' }}
    >
      <Empty icon={FileUp} title="Drop a file here" action={action}>
        CSV, Excel, JSON or text, also zipped. Nothing is stored until you have seen how it is read.
      </Empty>
    </Card>
  );
}
