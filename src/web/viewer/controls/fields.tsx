import type { ReactNode } from 'react';

interface FieldProps {
  label: string;
  value?: string;
  onChange: (value: string) => void;
}

/** Takes effect on Enter or on leaving, since half a query or formula is only an error. */
export function TextField({
  label,
  value = '',
  placeholder,
  onChange,
}: FieldProps & { placeholder: string }): ReactNode {
  const commit = ({ value: typed }: HTMLInputElement): void =>
    void (typed.trim() !== value && onChange(typed.trim()));
  return (
    <label className="field">
      <span>{label}</span>
      <input
        // The browser owns the text while it is typed, and the URL sets it otherwise, as on Back.
        ref={(input) => void (input && input !== document.activeElement && (input.value = value))}
        placeholder={placeholder}
        spellCheck={false}
        autoCapitalize="off"
        onBlur={({ currentTarget }) => commit(currentTarget)}
        onKeyDown={({ key, currentTarget }) => key === 'Enter' && commit(currentTarget)}
      />
    </label>
  );
}

type Choice = string | [value: string, text: string];

export function Select({
  label,
  value = '',
  choices,
  onChange,
}: FieldProps & { choices: Choice[] }): ReactNode {
  const pairs = choices.map((choice) => (typeof choice === 'string' ? [choice, choice] : choice));
  // A URL may hold a value that is not on offer, such as an index pattern.
  if (!pairs.some(([known]) => known === value)) pairs.push([value, value]);
  return (
    <label className="field">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={({ target }) => onChange(target.value)}>
        {pairs.map(([known, text]) => (
          <option key={known} value={known}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

export function Switch({ label, value, onChange }: FieldProps): ReactNode {
  return (
    <label className="switch">
      <input
        type="checkbox"
        checked={Boolean(value)}
        onChange={({ target }) => onChange(target.checked ? '1' : '')}
      />
      {label}
    </label>
  );
}
