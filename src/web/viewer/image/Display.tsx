import type { ReactNode } from 'react';
import { Select, TextField } from '../controls/fields.js';
import type { View, ViewProps } from '../view.js';

const STRETCHES: [string, string][] = [
  ['', 'Default'],
  ['0,100', 'Min to max'],
  ['0.5,99.5', '0.5 to 99.5%'],
  ['2,98', '2 to 98%'],
  ['10,90', '10 to 90%'],
];

const PLAIN: View = { bands: '', formula: '', colormap: '' };

const PRESETS: { name: string; needs: string[]; view: View }[] = [
  { name: 'Natural', needs: ['red', 'green', 'blue'], view: {} },
  { name: 'Infrared', needs: ['nir', 'red', 'green'], view: { bands: 'nir,red,green' } },
  { name: 'NDVI', needs: ['nir', 'red'], view: { formula: '(nir - red) / (nir + red)', colormap: 'RdYlGn' } },
  {
    name: 'NDWI',
    needs: ['green', 'nir'],
    view: { formula: '(green - nir) / (green + nir)', colormap: 'Blues' },
  },
];

function defaultBands(names: string[]): string[] {
  const natural = PRESETS[0].needs;
  if (natural.every((name) => names.includes(name))) return natural;
  return names.slice(0, names.length < 3 ? 1 : 3);
}

function Bands({ names, view, change }: { names: string[] } & ViewProps): ReactNode {
  const chosen = view.bands?.split(',') ?? defaultBands(names);
  const labels = chosen.length === 3 ? ['Red', 'Green', 'Blue'] : ['Band'];
  return (
    <div className="row">
      {labels.map((label, index) => (
        <Select
          key={label}
          label={label}
          value={chosen[index]}
          choices={names}
          onChange={(name) => change({ bands: chosen.with(index, name).join() })}
        />
      ))}
    </div>
  );
}

/** How the pixels become colours. */
export function Display({
  names,
  colormaps,
  view,
  change,
}: { names: string[]; colormaps: string[] } & ViewProps): ReactNode {
  const isShown = (preset: View): boolean =>
    (['bands', 'formula', 'colormap'] as const).every((setting) => preset[setting] === view[setting]);
  // A colormap takes one band, so choosing one keeps only the first.
  const oneBand =
    view.formula || names.length === 1 ? '' : (view.bands?.split(',') ?? defaultBands(names))[0];

  return (
    <>
      <div className="chips" role="group" aria-label="Presets">
        {PRESETS.filter(({ needs }) => needs.every((name) => names.includes(name))).map((preset) => (
          <button
            key={preset.name}
            aria-pressed={isShown(preset.view)}
            onClick={() => change({ ...PLAIN, ...preset.view })}
          >
            {preset.name}
          </button>
        ))}
      </div>
      {!view.formula && names.length > 1 && <Bands {...{ names, view, change }} />}
      <TextField
        label="Formula"
        value={view.formula}
        placeholder={`${names.at(-1)} / ${names.length > 1 ? names[0] : 100}`}
        onChange={(formula) => change(formula ? { formula, bands: '' } : PLAIN)}
      />
      <div className="row">
        <Select
          label="Stretch"
          value={view.stretch}
          choices={STRETCHES}
          onChange={(stretch) => change({ stretch })}
        />
        <Select
          label="Colormap"
          value={view.colormap}
          choices={[['', 'None'], ...colormaps]}
          onChange={(colormap) => change({ colormap, bands: colormap && oneBand })}
        />
      </div>
    </>
  );
}
