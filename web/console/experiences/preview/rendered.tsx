import { Box, Card, Center, Code, Group, Text } from '@mantine/core';
import { Eye } from 'lucide-react';
import { lazy, Suspense } from 'react';
import { layoutOf, type Tactic } from '../../../tag/widgets/detail.ts';
import { ChannelIcon } from '../../integrations/channel-icon.tsx';
import { Empty, Loading } from '../../ui/states.tsx';
import type { Detail } from '../editor/values.ts';
import { PreviewFrame } from './preview-frame.tsx';

const TextMessage = lazy(() => import('./text-message.tsx'));

const PHONE_WIDTH = 375;

interface RenderedProps {
  channel: string;
  tactic: Tactic;
  content: Detail;
  isPhone: boolean;
}

const text = (value: unknown) => (typeof value === 'string' ? value : undefined);

export function Rendered(props: RenderedProps) {
  if (props.channel === 'web') return <Widget {...props} />;
  if (props.channel === 'email') return <Mail {...props} />;
  if (props.channel === 'sms') {
    return (
      <Suspense fallback={<Loading />}>
        <TextMessage body={text(props.content.body) ?? ''} />
      </Suspense>
    );
  }
  if (props.channel === 'push') return <Notification {...props} />;
  return (
    <Code block m="lg">
      {JSON.stringify(props.content, null, 2)}
    </Code>
  );
}

function Widget({ tactic, content, isPhone }: RenderedProps) {
  if (!layoutOf(tactic, content)) {
    return (
      <Empty icon={Eye} title="Nothing to show yet">
        A widget needs a headline or some text, and one of Baton's layouts.
      </Empty>
    );
  }
  return (
    <PreviewFrame
      screenWidth={isPhone ? PHONE_WIDTH : 760}
      message={{ kind: 'widget', tactic, detail: content }}
    />
  );
}

function Mail({ content, isPhone }: RenderedProps) {
  const sender = text(content.fromName) ?? text(content.from);
  return (
    <>
      <Box px="lg" py="sm" style={{ borderBottom: '1px solid var(--baton-line)' }}>
        <Text fw={600}>{text(content.subject) ?? 'No subject yet'}</Text>
        {sender && (
          <Text size="xs" c="dimmed">
            From {sender}
          </Text>
        )}
      </Box>
      {content.html || content.text ? (
        <PreviewFrame
          screenWidth={isPhone ? PHONE_WIDTH : 640}
          message={{ kind: 'mail', html: text(content.html), text: text(content.text) }}
        />
      ) : (
        <Empty icon={Eye} title="Nothing to show yet">
          The mail shows here once it has a design.
        </Empty>
      )}
    </>
  );
}

function Notification({ content }: RenderedProps) {
  return (
    <Center h={240} p="lg" bg="var(--baton-well)">
      <Card w={360} padding="sm" shadow="md">
        <Group wrap="nowrap" align="flex-start" gap="sm">
          <ChannelIcon channel="push" size={40} />
          <div>
            <Text fw={600}>{text(content.title) ?? 'No title yet'}</Text>
            <Text lineClamp={3}>{text(content.body)}</Text>
          </div>
        </Group>
      </Card>
    </Center>
  );
}
