import { type CSSVariablesResolver, createTheme } from '@mantine/core';

const FONT = '"Inter Variable", system-ui, sans-serif';

/** Help goes under a field, so that fields side by side stay level. */
const FIELD_ORDER = ['label', 'input', 'error', 'description'];

const CLOSE_BUTTON = { closeButtonProps: { 'aria-label': 'Close' } };

export const theme = createTheme({
  fontFamily: FONT,
  primaryColor: 'brand',
  // Dark enough for white text to pass WCAG AA.
  primaryShade: { light: 6, dark: 6 },
  defaultRadius: 'md',
  cursorType: 'pointer',
  respectReducedMotion: true,
  headings: {
    fontFamily: FONT,
    fontWeight: '600',
    sizes: {
      h1: { fontSize: '1.5rem' },
      h2: { fontSize: '1rem' },
      h3: { fontSize: '0.9375rem' },
      h4: { fontSize: '0.875rem' },
    },
  },
  colors: {
    brand: [
      '#eef0ff',
      '#e0e4ff',
      '#c7cdfe',
      '#a9b1fc',
      '#949cfa',
      '#6a68f1',
      '#4f46e5',
      '#4338ca',
      '#3730a3',
      '#312e81',
    ],
    red: [
      '#fef2f2',
      '#fee2e2',
      '#fecaca',
      '#fca5a5',
      '#f88a8a',
      '#ef4444',
      '#c92424',
      '#b01c1c',
      '#991b1b',
      '#7f1d1d',
    ],
    green: [
      '#ecfdf5',
      '#d1fae5',
      '#a7f3d0',
      '#6ee7b7',
      '#34d399',
      '#10b981',
      '#04805a',
      '#047150',
      '#065f46',
      '#064e3b',
    ],
    yellow: [
      '#fffbeb',
      '#fef3c7',
      '#fde68a',
      '#fcd34d',
      '#fbbf24',
      '#f59e0b',
      '#a85408',
      '#964a0b',
      '#85400e',
      '#78350f',
    ],
    gray: [
      '#f7f8fa',
      '#f0f1f5',
      '#e6e8ee',
      '#dcdfe7',
      '#c9cdd8',
      '#9aa0b1',
      '#636a7d',
      '#4a5062',
      '#323747',
      '#1c1f2b',
    ],
    dark: [
      '#e3e5ec',
      '#bfc3d0',
      '#9fa5b6',
      '#767c8f',
      '#383c4b',
      '#2b2e3b',
      '#22252f',
      '#191b23',
      '#111319',
      '#0b0c10',
    ],
  },
  components: {
    Alert: { defaultProps: { variant: 'light' } },
    Anchor: { defaultProps: { inherit: true } },
    Badge: { defaultProps: { variant: 'light', radius: 'sm', tt: 'none', fw: 600 } },
    Card: { defaultProps: { withBorder: true, padding: 'lg' } },
    Drawer: { defaultProps: { position: 'right', ...CLOSE_BUTTON } },
    InputWrapper: { defaultProps: { inputWrapperOrder: FIELD_ORDER } },
    // The placeholder would be a child that a menu may not have.
    Menu: {
      defaultProps: { shadow: 'md', position: 'bottom-end', withInitialFocusPlaceholder: false },
    },
    Modal: { defaultProps: { padding: 'lg', ...CLOSE_BUTTON } },
    Notification: { defaultProps: { withBorder: true, ...CLOSE_BUTTON } },
    Table: { defaultProps: { verticalSpacing: 'sm', horizontalSpacing: 'lg' } },
    Text: { defaultProps: { size: 'sm' } },
    Tooltip: { defaultProps: { withArrow: true, multiline: true, maw: 320 } },
  },
});

export const cssVariables: CSSVariablesResolver = ({ colors: { gray, dark, red, green } }) => ({
  variables: {},
  light: {
    '--baton-canvas': gray[0],
    '--baton-well': gray[1],
    '--baton-line': gray[2],
    '--baton-removed': red[1],
    '--baton-added': green[1],
    '--mantine-color-text': gray[9],
    '--mantine-color-placeholder': gray[6],
  },
  dark: {
    '--baton-canvas': dark[8],
    '--baton-well': dark[6],
    '--baton-line': dark[5],
    '--baton-removed': red[9],
    '--baton-added': green[9],
    '--mantine-color-placeholder': dark[2],
    '--mantine-color-error': red[4],
    '--mantine-color-gray-light': dark[5],
    '--mantine-color-gray-light-hover': dark[4],
    '--mantine-color-brand-light': '#2b2a5c',
    '--mantine-color-brand-light-hover': '#353374',
  },
});
