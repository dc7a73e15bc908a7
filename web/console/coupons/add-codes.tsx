import { Alert, Button, FileButton, Group, List, Textarea } from '@mantine/core';
import { FileUp } from 'lucide-react';
import { type DragEvent, useRef, useState } from 'react';
import type { Upload } from '../../../src/domain/coupon/stock.ts';
import { refresh } from '../api/data.ts';
import { postFile } from '../api/post-file.ts';
import { messageOf } from '../api/refusal.ts';
import { countOf, formatNumber } from '../format/numbers.ts';
import { Section } from '../ui/section.tsx';

type Outcome = { readonly upload: Upload } | { readonly problem: string };

export function AddCodes({ poolId }: { poolId: string }) {
  const [text, setText] = useState('');
  const [isBusy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<Outcome>();
  const forgetFile = useRef<() => void>(null);

  async function add(body: Blob | null | undefined, onAdded?: () => void) {
    if (!body || isBusy) return;
    setBusy(true);
    setOutcome(undefined);
    try {
      const answer = await postFile(`/coupon-pools/${poolId}/codes`, body);
      setOutcome({ upload: await answer.json() });
      onAdded?.();
    } catch (error) {
      setOutcome({ problem: messageOf(error) });
    }
    await refresh();
    forgetFile.current?.();
    setBusy(false);
  }

  function drop(event: DragEvent) {
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    void add(event.dataTransfer.files[0]);
  }

  return (
    <Section
      title="Add codes"
      description="Paste them, or choose a CSV, text or Excel file, such as an export from Shopify or WooCommerce. Unused codes are not shown again."
    >
      <Textarea
        label="Codes"
        placeholder="One on each line"
        rows={6}
        spellCheck={false}
        value={text}
        onChange={({ target }) => setText(target.value)}
        onDragOver={(event) => event.preventDefault()}
        onDrop={drop}
      />
      <Group gap="xs">
        <Button
          loading={isBusy}
          disabled={text.trim() === ''}
          onClick={() => add(new Blob([text]), () => setText(''))}
        >
          Add these codes
        </Button>
        <FileButton onChange={(file) => add(file)} resetRef={forgetFile}>
          {(props) => (
            <Button
              {...props}
              variant="default"
              disabled={isBusy}
              leftSection={<FileUp size={16} />}
            >
              Add from a file
            </Button>
          )}
        </FileButton>
      </Group>
      {outcome && <Report outcome={outcome} />}
    </Section>
  );
}

function Report({ outcome }: { outcome: Outcome }) {
  if ('problem' in outcome) return <Alert color="red">{outcome.problem}</Alert>;
  const { added, duplicates, leftOut } = outcome.upload;
  const dropped = [{ reason: 'Repeated, or already in a pool', count: duplicates }, ...leftOut];
  const reasons = dropped.filter(({ count }) => count > 0);

  return (
    <Alert color={added > 0 ? 'green' : 'yellow'} title={`${countOf(added, 'code')} added`}>
      {reasons.length > 0 && (
        <List size="sm">
          {reasons.map(({ reason, count }) => (
            <List.Item key={reason}>
              {reason}: {formatNumber(count)} left out
            </List.Item>
          ))}
        </List>
      )}
    </Alert>
  );
}
