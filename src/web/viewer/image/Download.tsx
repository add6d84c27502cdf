import { useState, type ReactNode } from 'react';
import type { ImageFormat } from '../../generated/graphql.js';
import { graphql } from '../api/graphql.js';
import { request, type ApiError } from '../api/request.js';
import { Status } from '../controls/status.js';
import { useMap, visibleBox } from '../map/useMap.js';

const DOWNLOAD = graphql(`
  query ViewerDownload($id: ID!, $bbox: BBox!, $format: ImageFormat!, $maxSize: Int) {
    image(id: $id) {
      aoi(bbox: $bbox) {
        url(format: $format, maxSize: $maxSize)
      }
    }
  }
`);

/** The part of the image that is in view: its values as a GeoTIFF, or its colours as a PNG. */
export function Download({ valuesId, pictureId }: { valuesId: string; pictureId: string }): ReactNode {
  const map = useMap();
  const [error, setError] = useState<ApiError>();

  function download(id: string, format: ImageFormat, maxSize?: number): void {
    setError(undefined);
    request(DOWNLOAD, { id, bbox: visibleBox(map), format, maxSize }).then(
      ({ image }) =>
        Object.assign(document.createElement('a'), { href: image.aoi.url, download: '' }).click(),
      setError,
    );
  }
  return (
    <>
      <h3>Download the view</h3>
      <div className="row">
        <button className="button" onClick={() => download(valuesId, 'GEOTIFF')}>
          GeoTIFF
        </button>
        <button className="button" onClick={() => download(pictureId, 'PNG', 4096)}>
          PNG
        </button>
      </div>
      <Status of={[{ error, loading: false }]} />
    </>
  );
}
