import type { Theme } from './detail.ts';

const COLORS = {
  accent: '--baton-accent',
  accentText: '--baton-accent-text',
  background: '--baton-background',
  text: '--baton-text',
} as const;

/** Sets the properties that a page may set too. The CSSOM is open under any style policy. */
export function applyTheme({ style }: HTMLElement, theme: Theme): void {
  for (const [key, property] of Object.entries(COLORS)) {
    const color = theme[key as keyof typeof COLORS];
    if (color && CSS.supports('color', color)) style.setProperty(property, color);
  }
  if (typeof theme.radius === 'number') style.setProperty('--baton-radius', `${theme.radius}px`);
  if (theme.font) style.setProperty('--baton-font', theme.font);
}
