import type { AJAXError, Map } from 'maplibre-gl';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { ApiError, type Failure } from '../api/request.js';
import { createMap } from './createMap.js';
import { MapContext } from './useMap.js';

async function tileFailure({ body }: Partial<AJAXError>): Promise<ApiError> {
  return new ApiError((await new Response(body).json().catch(() => ({}))) as Failure);
}

interface Props {
  /** Asks the API for fresh URLs. */
  refresh: () => void;
  children: ReactNode;
}

/** The map, and once it has a style, everything that draws on it. */
export function MapFrame({ refresh, children }: Props): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<Map>();
  const [busy, setBusy] = useState(true);
  const [problem, setProblem] = useState('');

  useEffect(() => {
    let created: Map;
    try {
      created = createMap(container.current as HTMLElement);
    } catch {
      return setProblem('The map needs WebGL, which this browser does not offer. GraphiQL works without it.');
    }
    let refreshedAt = 0;
    created.on('style.load', () => setMap(created));
    created.on('dataloading', () => setBusy(true));
    created.on('idle', () => setBusy(false));
    created.on('error', ({ error }: { error: Partial<AJAXError> }) => {
      if (error.status === undefined) return console.error(error);
      const mayHaveExpired = error.status === 403 && Date.now() - refreshedAt > 60_000;
      if (mayHaveExpired) {
        refreshedAt = Date.now();
        refresh();
      }
      if (Date.now() - refreshedAt < 5000) return;
      void tileFailure(error).then(({ message }) => setProblem(`A tile failed. ${message}`));
    });
    return () => created.remove();
  }, []);

  return (
    <>
      {map && <MapContext value={map}>{children}</MapContext>}
      <main ref={container} className="map" aria-busy={busy} />
      {problem && (
        <div className="card problem" role="alert">
          <p>{problem}</p>
          <button className="close" aria-label="Dismiss" onClick={() => setProblem('')} />
        </div>
      )}
    </>
  );
}
