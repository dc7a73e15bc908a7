import { Box } from '@mantine/core';
import { useElementSize, useWindowEvent } from '@mantine/hooks';
import { type ComponentProps, useEffect, useRef, useState } from 'react';
import type { MailMeasures, PreviewMessage } from '../../preview/message.ts';

interface FrameProps extends ComponentProps<'iframe'> {
  message: PreviewMessage;
  onMeasure?(measures: MailMeasures): void;
}

/** Shows a widget or a mail in a sandbox, which stays loaded while the message changes. */
export function Frame({ message, onMeasure, style, ...props }: FrameProps) {
  const frame = useRef<HTMLIFrameElement>(null);
  const [loads, setLoads] = useState(0);
  const json = JSON.stringify(message);

  useWindowEvent('message', ({ source, data }) => {
    if (source !== frame.current?.contentWindow) return;
    if (data === 'ready') setLoads((count) => count + 1);
    else onMeasure?.(data);
  });
  useEffect(() => {
    // The frame is sandboxed, so it has no origin to name.
    if (loads > 0) frame.current?.contentWindow?.postMessage(JSON.parse(json), '*');
  }, [json, loads]);

  return (
    <iframe
      ref={frame}
      title="Preview"
      src="/console/preview"
      sandbox="allow-scripts"
      style={{ display: 'block', border: 0, ...style }}
      {...props}
    />
  );
}

interface PreviewFrameProps {
  message: PreviewMessage;
  /** The width of the screen that it stands for. It is scaled down to fit. */
  screenWidth: number;
  height?: number;
}

export function PreviewFrame({ message, screenWidth, height = 480 }: PreviewFrameProps) {
  const { ref, width } = useElementSize();
  const scale = Math.min(1, width / screenWidth) || 1;

  return (
    <Box ref={ref} h={height} bg="var(--baton-well)" style={{ overflow: 'hidden' }}>
      <Frame
        message={message}
        width={screenWidth}
        height={height / scale}
        style={{ margin: 'auto', transform: `scale(${scale})`, transformOrigin: '0 0' }}
      />
    </Box>
  );
}
