import type { CustomCellEditorProps } from 'ag-grid-react';
import { useEffect, useRef } from 'react';

interface ChoiceEditorProps extends CustomCellEditorProps<unknown, string> {
  choices: readonly string[];
  /** What the empty choice is called. */
  blank: string;
}

/** A grid cell's editor whose list is open from the start, which saves the click that the grid's own takes. */
export function ChoiceEditor({ value, choices, blank, colDef, onValueChange, stopEditing }: ChoiceEditorProps) {
  const select = useRef<HTMLSelectElement>(null);
  useEffect(() => {
    select.current?.focus();
    if (navigator.userActivation.isActive) select.current?.showPicker?.();
  }, []);
  return (
    <select
      ref={select}
      className="choice-editor"
      aria-label={colDef.headerName}
      value={value ?? ''}
      onChange={(event) => {
        onValueChange(event.currentTarget.value);
        stopEditing();
      }}
    >
      <option value="">{blank}</option>
      {choices.map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  );
}
