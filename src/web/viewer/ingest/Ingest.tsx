import { useEffect, useState, type ReactNode } from 'react';
import type { View } from '../view.js';
import { ingestFile, type Progress } from './ingestFile.js';

interface Entry extends Progress {
  file: File;
  failed?: boolean;
}

export const FILE_INPUT = 'file-input';

/** Takes files dropped anywhere on the page or chosen through `FILE_INPUT`, and shows how each fares. */
export function Ingest({ onDone }: { onDone: (view: View) => void }): ReactNode {
  const [entries, setEntries] = useState<Entry[]>([]);
  const [hovering, setHovering] = useState(false);

  function take(files: FileList | null | undefined): void {
    for (const file of files ?? []) {
      const report = (state: Omit<Entry, 'file'>): void =>
        setEntries((all) => all.map((entry) => (entry.file === file ? { file, ...state } : entry)));
      setEntries((all) => [...all, { file, message: '' }]);
      ingestFile(file, report).then(onDone, (error: Error) =>
        report({ message: error.message, failed: true }),
      );
    }
  }

  useEffect(() => {
    const mounted = new AbortController();
    function onDrag(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      // A drag that leaves one element for another is still over the page.
      setHovering(event.type === 'dragover' || event.relatedTarget !== null);
      if (event.type === 'drop') take(event.dataTransfer.files);
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: mounted.signal });
    return () => mounted.abort();
  }, []);

  return (
    <>
      <input
        id={FILE_INPUT}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          take(target.files);
          target.value = '';
        }}
      />
      {hovering && <div className="drop">Drop a zipped shapefile, GeoJSON, CSV or GeoTIFF</div>}
      <div className="uploads" aria-label="Uploads" role="status">
        {entries.map((entry, index) => (
          <div key={index} className="card">
            <header className="spread">
              <strong>{entry.file.name}</strong>
              <button
                className="close"
                aria-label="Dismiss"
                onClick={() => setEntries(entries.toSpliced(index, 1))}
              />
            </header>
            <p className={entry.failed ? 'error' : 'note'}>{entry.message}</p>
            {entry.fraction !== undefined && <progress value={entry.fraction} aria-label={entry.message} />}
            {entry.notes?.map((note) => (
              <p key={note} className="note">
                {note}
              </p>
            ))}
          </div>
        ))}
      </div>
    </>
  );
}
