import { useReducer, type ReactNode } from 'react';
import { Revision } from './api/useQuery.js';
import { MapFrame } from './map/MapFrame.js';
import { Workspace } from './Workspace.js';

export function App(): ReactNode {
  const [revision, refresh] = useReducer((count: number) => count + 1, 0);
  return (
    <Revision value={revision}>
      <MapFrame refresh={refresh}>
        <Workspace refresh={refresh} />
      </MapFrame>
    </Revision>
  );
}
