import { createTheme, type CSSVariablesResolver } from '@mantine/core';

const compact = { defaultProps: { size: 'xs' } };
const dropdown = {
  defaultProps: { size: 'xs', checkIconPosition: 'right', clearButtonProps: { 'aria-label': 'Clear' } },
};

export const theme = createTheme({
  fontFamily: '"Inter Variable", system-ui, sans-serif',
  fontFamilyMonospace: 'ui-monospace, "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace',
  fontSizes: { xs: '12px', sm: '13px', md: '14px', lg: '16px', xl: '20px' },
  headings: {
    fontWeight: '600',
    sizes: { h1: { fontSize: '18px' }, h2: { fontSize: '14px' }, h3: { fontSize: '13px' } },
  },
  primaryColor: 'indigo',
  primaryShade: 8,
  defaultRadius: 6,
  cursorType: 'pointer',
  respectReducedMotion: true,
  colors: {
    dark: [
      '#dfe2e8',
      '#b9bec9',
      '#9aa1af',
      '#6b7280',
      '#3a404c',
      '#2c313b',
      '#22262e',
      '#1a1d24',
      '#14161b',
      '#0f1115',
    ],
  },
  components: {
    Button: compact,
    TextInput: compact,
    Textarea: compact,
    NumberInput: { defaultProps: { size: 'xs', hideControls: true } },
    PasswordInput: compact,
    NativeSelect: compact,
    Checkbox: compact,
    Switch: compact,
    SegmentedControl: compact,
    Select: dropdown,
    MultiSelect: dropdown,
    Autocomplete: compact,
    TagsInput: compact,
    ActionIcon: { defaultProps: { variant: 'subtle', color: 'gray' } },
    Badge: { defaultProps: { variant: 'light', radius: 'sm', tt: 'none', fw: 600, px: 7 } },
    Tooltip: { defaultProps: { openDelay: 350, fz: 'xs', events: { hover: true, focus: true, touch: false } } },
    Menu: { defaultProps: { shadow: 'md', withInitialFocusPlaceholder: false } },
    Modal: { defaultProps: { centered: true, radius: 'md', closeButtonProps: { 'aria-label': 'Close' } } },
  },
});

/** Darker than the kit's own shades, which fall short of a 4.5:1 contrast on a light page. */
const LIGHT_TEXT = { green: '#18692d', yellow: '#7d5300', red: '#b42020', grape: '#862e9c', indigo: '#3046b5' };

export const themeVariables: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--canvas': '#f6f7f9',
    '--surface': '#ffffff',
    '--line': '#e1e4e9',
    '--mantine-color-text': '#1b1f27',
    '--mantine-color-dimmed': '#59616e',
    '--mantine-color-placeholder': '#6b7280',
    '--mantine-color-error': LIGHT_TEXT.red,
    '--mantine-color-red-filled': '#c92a2a',
    ...Object.fromEntries(
      Object.entries(LIGHT_TEXT).flatMap(([color, shade]) => [
        [`--mantine-color-${color}-text`, shade],
        [`--mantine-color-${color}-light-color`, shade],
      ]),
    ),
  },
  dark: {
    '--canvas': 'var(--mantine-color-dark-8)',
    '--surface': 'var(--mantine-color-dark-7)',
    '--line': 'var(--mantine-color-dark-5)',
    '--mantine-color-placeholder': '#8b93a2',
    '--mantine-color-error': 'var(--mantine-color-red-4)',
    '--mantine-color-red-filled': '#c92a2a',
    '--mantine-color-indigo-text': 'var(--mantine-color-indigo-3)',
    '--mantine-color-anchor': 'var(--mantine-color-indigo-3)',
  },
});
