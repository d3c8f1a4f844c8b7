import { AllCommunityModule, ModuleRegistry, themeQuartz, type TabToNextCellParams } from 'ag-grid-community';
import { AgGridReact, type AgGridReactProps } from 'ag-grid-react';
import type { Ref } from 'react';

ModuleRegistry.registerModules([AllCommunityModule]);

// Every colour is one of the page's variables, so the grid follows the light and dark themes by itself.
const gridTheme = themeQuartz.withParams({
  accentColor: 'var(--mantine-primary-color-filled)',
  backgroundColor: 'var(--surface)',
  foregroundColor: 'var(--mantine-color-text)',
  borderColor: 'var(--line)',
  browserColorScheme: 'inherit',
  headerBackgroundColor: 'var(--canvas)',
  headerTextColor: 'var(--mantine-color-dimmed)',
  fontFamily: 'inherit',
  fontSize: 13,
  dataFontSize: 13,
  headerFontSize: 12,
  headerFontWeight: 600,
  spacing: 5,
  cellHorizontalPadding: 10,
  rowHeight: 30,
  headerHeight: 32,
  wrapperBorderRadius: 8,
});

/** The arrows move within a grid, so that Tab need not pass through every cell. */
const tabLeavesGrid = ({ editing, nextCellPosition }: TabToNextCellParams) => (editing && nextCellPosition) || false;
const tabLeavesHeader = () => false;

/** Fills its parent: a flex column, or any box with a height. */
export function DataGrid<Row>(props: AgGridReactProps<Row> & { ref?: Ref<AgGridReact<Row>> }) {
  return (
    <div style={{ flex: 1, height: '100%', minHeight: 0, minWidth: 0 }}>
      <AgGridReact<Row>
        theme={gridTheme}
        animateRows={false}
        suppressFieldDotNotation
        tabToNextCell={tabLeavesGrid}
        tabToNextHeader={tabLeavesHeader}
        {...props}
      />
    </div>
  );
}
