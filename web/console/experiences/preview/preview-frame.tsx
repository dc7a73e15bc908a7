import { Box } from '@mantine/core';
import { useElementSize, useWindowEvent } from '@mantine/hooks';
import { useEffect, useRef, useState } from 'react';
import type { PreviewMessage } from '../../preview/message.ts';

const HEIGHT = 480;

interface PreviewFrameProps {
  message: PreviewMessage;
  /** The width of the screen that it stands for. It is scaled down to fit. */
  screenWidth: number;
}

export function PreviewFrame({ message, screenWidth }: PreviewFrameProps) {
  const frame = useRef<HTMLIFrameElement>(null);
  const { ref, width } = useElementSize();
  const [loads, setLoads] = useState(0);
  const json = JSON.stringify(message);

  useWindowEvent('message', ({ source }) => {
    if (source === frame.current?.contentWindow) setLoads((count) => count + 1);
  });
  useEffect(() => {
    // The frame is sandboxed, so it has no origin to name.
    if (loads > 0) frame.current?.contentWindow?.postMessage(JSON.parse(json), '*');
  }, [json, loads]);

  const scale = Math.min(1, width / screenWidth) || 1;
  return (
    <Box ref={ref} h={HEIGHT} bg="var(--baton-well)" style={{ overflow: 'hidden' }}>
      <iframe
        ref={frame}
        title="Preview"
        src="/console/preview"
        sandbox="allow-scripts"
        width={screenWidth}
        height={HEIGHT / scale}
        style={{
          display: 'block',
          margin: 'auto',
          border: 0,
          transform: `scale(${scale})`,
          transformOrigin: '0 0',
        }}
      />
    </Box>
  );
}
