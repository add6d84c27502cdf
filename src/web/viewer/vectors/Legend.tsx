import type { ReactNode } from 'react';
import { formatCount, formatValue } from '../format.js';
import { RAMP } from './colors.js';

export function ClassLegend({ rows }: { rows: { name: string; color: string; count: number }[] }): ReactNode {
  return (
    <ul className="legend" aria-label="Legend">
      {rows.map(({ name, color, count }, index) => (
        <li key={index}>
          <i style={{ background: color }} />
          <span>{name}</span>
          <small>{formatCount(count)}</small>
        </li>
      ))}
    </ul>
  );
}

export function RampLegend({ min, max }: { min: number; max: number }): ReactNode {
  return (
    <div>
      <div className="ramp" style={{ background: `linear-gradient(to right, ${RAMP.join()})` }} />
      <div className="spread note">
        <span>{formatValue(min)}</span>
        <span>{formatValue(max)}</span>
      </div>
    </div>
  );
}
