import { Badge, Button, Card, SimpleGrid, Text } from '@mantine/core';
import { RefreshCw, Sparkles } from 'lucide-react';
import { Navigate } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { fieldLabel } from '../../format/field-names.ts';
import { formatNumber, formatPeople, formatPercent } from '../../format/numbers.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import type { Typed } from '../../forms/fields.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { Can } from '../../session/roles.tsx';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Section } from '../../ui/section.tsx';
import { Stat } from '../../ui/stat.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useAudience } from '../audience.ts';
import { RuleParts } from '../rules/definition.ts';
import { RuleText } from '../rules/rule-text.tsx';
import { SIZE_NEEDED, TrainingFields } from './training-fields.tsx';

const LookalikeModel = graphql(
  `
  query LookalikeModel($id: ID!) {
    audience(id: $id) {
      size
      lookalike {
        status size excludedFields trainedAt
        model {
          auc heldOut trainedOn leftOut
          features {
            description points share othersShare
            rule { ...RuleParts }
          }
        }
      }
    }
  }
`,
  [RuleParts],
);

const RetrainLookalike = graphql(`
  mutation RetrainLookalike($id: ID!, $size: Int!, $excludedFields: [String!]!) {
    retrainLookalike(id: $id, size: $size, excludedFields: $excludedFields) { id }
  }
`);

type Lookalike = NonNullable<NonNullable<ResultOf<typeof LookalikeModel>['audience']>['lookalike']>;
type Feature = NonNullable<Lookalike['model']>['features'][number];

const COLUMNS: readonly Column<Feature>[] = [
  { title: 'Rule', cell: ({ rule }) => <RuleText rule={rule} /> },
  { title: 'In the seed', kind: 'number', cell: ({ share }) => formatPercent(share) },
  {
    title: 'Among the others',
    kind: 'number',
    cell: ({ othersShare }) => formatPercent(othersShare),
  },
  {
    title: 'Points',
    kind: 'number',
    cell: ({ points }) => (
      <Badge color={points > 0 ? 'green' : 'red'}>
        {points > 0 && '+'}
        {formatNumber(points)}
      </Badge>
    ),
  },
];

export default function Model() {
  const { id } = useAudience();

  return (
    <Loaded query={useData(LookalikeModel, { id }, { live: true })}>
      {({ audience }) =>
        audience?.lookalike ? (
          <Trained id={id} size={audience.size} lookalike={audience.lookalike} />
        ) : (
          <Navigate to={`/audiences/${id}`} replace />
        )
      }
    </Loaded>
  );
}

function Trained({ id, size, lookalike }: { id: string; size: number; lookalike: Lookalike }) {
  const { model, status, trainedAt } = lookalike;
  const openDialog = useDialog();
  const retrain = status !== 'TRAINING' && (
    <Can to="draft">
      <Button
        variant="default"
        leftSection={<RefreshCw size={16} />}
        onClick={() =>
          openDialog((close) => <Retrain id={id} lookalike={lookalike} onClose={close} />)
        }
      >
        Retrain
      </Button>
    </Can>
  );

  if (!model) {
    const title = status === 'TRAINING' ? 'Training the model' : 'There is no model yet';
    return (
      <Card>
        <Empty icon={Sparkles} title={title} action={retrain}>
          The audience is empty until it has one.
        </Empty>
      </Card>
    );
  }

  return (
    <>
      <SimpleGrid cols={{ base: 1, xs: 3 }}>
        <Stat
          label="Members"
          value={formatNumber(size)}
          hint={`${formatNumber(lookalike.size)} asked for`}
        />
        <Stat
          label="How well it ranks (AUC)"
          value={model.auc.toFixed(2)}
          hint={`0.5 is chance and 1 is perfect. Tested on ${formatPeople(model.heldOut)}.`}
        />
        <Stat
          label="Trained on"
          value={formatPeople(model.trainedOn)}
          hint={trainedAt && formatDateTime(trainedAt)}
        />
      </SimpleGrid>
      <Section
        title="What the model looks for"
        description="Each rule that holds adds its points to a person's score, and the highest scores are chosen."
        actions={retrain}
        flush
      >
        <DataTable
          label="Rules of the model"
          rows={model.features}
          rowKey={({ description }) => description}
          columns={COLUMNS}
        />
        {model.leftOut.length > 0 && (
          <Text c="dimmed" px="lg" pb="lg">
            Ignored: {model.leftOut.map(fieldLabel).join(', ')}.
          </Text>
        )}
      </Section>
    </>
  );
}

function Retrain({
  id,
  lookalike,
  onClose,
}: {
  id: string;
  lookalike: Lookalike;
  onClose(): void;
}) {
  const editor = useEditor({
    values: { size: lookalike.size as Typed, excludedFields: lookalike.excludedFields },
    validate: { size: SIZE_NEEDED },
    save: ({ size, excludedFields }) =>
      mutate(RetrainLookalike, { id, size: Number(size), excludedFields }),
    onSaved: onClose,
  });

  return (
    <EditorModal editor={editor} title="Retrain the model" submitLabel="Retrain" onClose={onClose}>
      <Text c="dimmed">It learns from people as they are today, and its members may change.</Text>
      <TrainingFields form={editor.form} />
    </EditorModal>
  );
}
