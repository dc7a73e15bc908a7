import {
  Alert,
  Anchor,
  Button,
  Card,
  Group,
  SimpleGrid,
  Stack,
  Text,
  ThemeIcon,
  Title,
} from '@mantine/core';
import {
  Cake,
  CalendarClock,
  Hand,
  HeartHandshake,
  type LucideIcon,
  Mail,
  PackageCheck,
  PackagePlus,
  ShoppingCart,
  TrendingDown,
} from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { useDialog } from '../../ui/dialogs.tsx';
import { Loaded } from '../../ui/states.tsx';
import { StarterDialog } from './starter-dialog.tsx';
import { createDraft, type Starter, Starters, useOpenDraft } from './starters.ts';

const ICONS: Readonly<Record<string, LucideIcon>> = {
  welcome: Hand,
  abandoned_cart: ShoppingCart,
  order: PackageCheck,
  win_back: HeartHandshake,
  birthday: Cake,
  subscription_ending: CalendarClock,
  back_in_stock: PackagePlus,
  price_drop: TrendingDown,
};

export function StarterGallery() {
  return (
    <Loaded query={useData(Starters, { connection: null })}>
      {({ journeyStarters: starters }) => (
        <Stack>
          {starters.some(({ canSend }) => !canSend) && <NoMailConnection />}
          <SimpleGrid cols={{ base: 1, sm: 2, lg: 3 }}>
            {starters.map((starter) => (
              <StarterCard key={starter.id} starter={starter} />
            ))}
          </SimpleGrid>
        </Stack>
      )}
    </Loaded>
  );
}

function NoMailConnection() {
  return (
    <Alert color="yellow" icon={<Mail size={18} />}>
      No connection sends mail yet. You can preview and rehearse a starter now, and publish it once
      you have{' '}
      <Anchor component={Link} to="/integrations" underline="always" inherit>
        connected a mail server
      </Anchor>
      .
    </Alert>
  );
}

function StarterCard({ starter }: { starter: Starter }) {
  const { id, name, description, needs, questions } = starter;
  const Icon = ICONS[id] ?? Mail;
  const openDialog = useDialog();
  const openDraft = useOpenDraft();
  const create = useAction(async () => openDraft(await createDraft(starter)));
  const ask = () => openDialog((close) => <StarterDialog starter={starter} onClose={close} />);

  return (
    <Card component="article" aria-label={name}>
      <Group gap="sm" wrap="nowrap">
        <ThemeIcon variant="light" size={36}>
          <Icon size={20} />
        </ThemeIcon>
        <Title order={2}>{name}</Title>
      </Group>
      <Text flex={1} mt="sm">
        {description}
      </Text>
      <Group justify="space-between" align="flex-end" wrap="nowrap" mt="md">
        <Text size="xs" c="dimmed">
          <b>Needs:</b> {needs}
        </Text>
        <Can to="draft">
          <Button
            variant="default"
            size="xs"
            flex="none"
            aria-label={`Use ${name}`}
            loading={create.isBusy}
            onClick={() => (questions.length > 0 ? ask() : create.run())}
          >
            Use
          </Button>
        </Can>
      </Group>
    </Card>
  );
}
