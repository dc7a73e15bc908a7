import { Alert, Button, Group, Progress, SimpleGrid } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { Figure } from '../../ui/figure.tsx';
import { Section } from '../../ui/section.tsx';
import { Imports } from '../past-imports.tsx';
import { countIn, ProblemList } from './problem-list.tsx';
import { UndoButton } from './undo-dialog.tsx';
import type { ImportRun } from './use-import.ts';

interface ImportReportProps {
  name: string;
  run: ImportRun;
  stop(): void;
  back(): void;
  startOver(): void;
}

function titleOf(name: string, { isRunning, problem }: ImportRun): string {
  if (isRunning) return `Importing ${name}`;
  return problem ? `The import of ${name} stopped` : `${name} is imported`;
}

export function ImportReport({ name, run, stop, back, startOver }: ImportReportProps) {
  const { progress, isRunning, problem } = run;
  const { rowsRead = 0, rowCount = 0, accepted = 0, duplicates = 0 } = progress ?? {};
  const recorded = useData(Imports).data?.imports.nodes.find(({ id }) => id === progress?.importId);

  if (recorded?.undo) {
    return (
      <Section title={`The import of ${name} is ${recorded.undo.finishedAt ? '' : 'being '}undone`}>
        <Group>
          <Button onClick={back}>Back to the file</Button>
        </Group>
      </Section>
    );
  }

  return (
    <>
      <Section
        title={titleOf(name, run)}
        description={
          progress ? `${formatNumber(rowsRead)} of ${countOf(rowCount, 'row')}` : 'Uploading'
        }
      >
        <Progress
          aria-label="Rows read"
          value={(100 * rowsRead) / (rowCount || 1)}
          animated={isRunning}
        />
        <SimpleGrid cols={{ base: 2, sm: 4 }}>
          <Figure label="Events stored" value={formatNumber(accepted)} />
          <Figure label="Imported before" value={formatNumber(duplicates)} />
          <Figure label="Rows refused" value={formatNumber(countIn(progress?.refusals))} />
          <Figure label="Sends held back" value={formatNumber(recorded?.heldBack ?? 0)} />
        </SimpleGrid>
        {progress?.notes.map((note) => (
          <Alert key={note} color="yellow" role="note">
            {note}
          </Alert>
        ))}
        {problem && (
          <Alert color="red">{problem} Importing the file again adds only what is missing.</Alert>
        )}
        <Group>
          {isRunning && (
            <Button variant="default" onClick={stop}>
              Stop
            </Button>
          )}
          {problem && <Button onClick={back}>Back to the file</Button>}
          {!isRunning && !problem && (
            <>
              <Button component={Link} to="/audiences/new">
                Build an audience
              </Button>
              <Button component={Link} to="/people" variant="default">
                See the people
              </Button>
              <Button variant="default" onClick={startOver}>
                Import another file
              </Button>
            </>
          )}
          {!isRunning && progress && accepted > 0 && (
            <UndoButton id={progress.importId} name={name} />
          )}
        </Group>
      </Section>
      <ProblemList of="row" groups={progress?.refusals ?? []} />
      <ProblemList of="cell" groups={progress?.passedOver ?? []} />
    </>
  );
}
