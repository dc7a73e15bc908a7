import { type CoordinateExtent, useReactFlow, useViewportStore } from '@xyflow/react';
import { useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';
import type { Layout } from './layout.ts';

export const ZOOM = { min: 0.2, legible: 0.9, max: 1.5 };
const MARGIN = 28;
const UNDERNEATH = 110;
/** How far past its edges the drawing can be dragged. */
const SLACK = 900;

/** How far a span must move to lie within `0` to `length`. */
function shiftInto(start: number, size: number, length: number): number {
  if (start < MARGIN) return MARGIN - start;
  return Math.min(0, length - MARGIN - start - size);
}

/** Starts at the top, and keeps what the user works on in sight. */
export function useView(layout: Layout, selected: string | null, isInPage: boolean) {
  const {
    getViewport,
    setViewport,
    zoomIn,
    zoomOut,
    fitView,
    viewportInitialized: isReady,
  } = useReactFlow();
  const width = useViewportStore((state) => state.width);
  const height = useViewportStore((state) => state.height);
  const lastWidth = useRef(0);
  const [firstZoom, setFirstZoom] = useState(1);

  function reveal(id?: string | null, { x, y, zoom } = getViewport()): void {
    const piece = layout.pieces.find((each) => each.id === id);
    if (piece) {
      x += shiftInto(x + (piece.x - piece.width / 2) * zoom, piece.width * zoom, width);
      // With what hangs under it, which is often wanted next.
      y += shiftInto(
        y + piece.y * zoom,
        (piece.height + (isInPage ? 0 : UNDERNEATH)) * zoom,
        height,
      );
    }
    void setViewport({ x, y, zoom });
  }

  const follow = useEffectEvent((newWidth: number, id: string | null) => {
    const across = (newWidth - 2 * MARGIN) / layout.width;
    const fitting = Math.min(across, isInPage ? 1 : (height - 2 * MARGIN) / layout.height);
    const first = { x: 0, y: MARGIN, zoom: Math.min(1, Math.max(ZOOM.legible, fitting)) };
    const { x, y, zoom } = lastWidth.current === 0 ? first : getViewport();
    reveal(id, { x: x + (newWidth - lastWidth.current) / 2, y, zoom });
    if (lastWidth.current === 0) setFirstZoom(zoom);
    lastWidth.current = newWidth;
  });
  useEffect(() => {
    if (isReady && width > 0) follow(width, selected);
  }, [isReady, width, selected]);

  const extent = useMemo((): CoordinateExtent => {
    const side = layout.width / 2 + SLACK;
    return [
      [-side, -SLACK / 2],
      [side, layout.height + SLACK],
    ];
  }, [layout.width, layout.height]);

  const fullHeight = layout.height * firstZoom + 2 * MARGIN;
  return { extent, fullHeight, reveal, zoomIn, zoomOut, showAll: () => fitView({ maxZoom: 1 }) };
}
