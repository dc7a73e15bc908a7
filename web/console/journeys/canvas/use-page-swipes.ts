import { type TouchEvent, useRef } from 'react';

/** Keeps a swipe up or down from the canvas, which would stop it from scrolling the page. */
export function usePageSwipes() {
  const swipe = useRef<{ x: number; y: number; isVertical?: boolean }>(undefined);

  return {
    onTouchStartCapture({ touches }: TouchEvent): void {
      const finger = touches.length === 1 ? touches[0] : undefined;
      swipe.current = finger && { x: finger.clientX, y: finger.clientY };
    },
    onTouchMoveCapture(event: TouchEvent): void {
      const [start, finger] = [swipe.current, event.touches[0]];
      if (!start || !finger) return;
      start.isVertical ??= Math.abs(finger.clientY - start.y) > Math.abs(finger.clientX - start.x);
      if (start.isVertical) event.stopPropagation();
    },
  };
}
