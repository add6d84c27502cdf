import type { Correction, ViewerImageQuery } from '../../generated/graphql.js';
import { graphql } from '../api/graphql.js';
import { useQuery, type Query } from '../api/useQuery.js';
import type { View } from '../view.js';

const SOURCE = graphql(`
  query ViewerImage($id: ID!, $correction: Correction, $pansharpen: Boolean) {
    image(id: $id, correction: $correction, pansharpen: $pansharpen) {
      id
      record {
        id
        sensor
        acquiredAt
      }
      shape {
        width
        height
      }
      bands {
        name
      }
      dataType
      proj
      gsd
      tileJson
    }
  }
`);

const BANDS = graphql(`
  query ViewerBands(
    $id: ID!
    $correction: Correction
    $pansharpen: Boolean
    $bands: [BandRef!]
    $stretch: [Float!]
    $colormap: String
  ) {
    image(id: $id, correction: $correction, pansharpen: $pansharpen) {
      rgb(bands: $bands, stretch: $stretch, colormap: $colormap) {
        id
        tileJson
      }
    }
  }
`);

const FORMULA = graphql(`
  query ViewerFormula(
    $id: ID!
    $correction: Correction
    $pansharpen: Boolean
    $formula: String!
    $stretch: [Float!]
    $colormap: String
  ) {
    image(id: $id, correction: $correction, pansharpen: $pansharpen) {
      expression(formulas: [$formula]) {
        id
        rgb(stretch: $stretch, colormap: $colormap) {
          id
          tileJson
        }
      }
    }
  }
`);

export interface TileJson {
  tiles: string[];
  bounds: [number, number, number, number];
  maxzoom: number;
}

export interface ShownImage {
  source: Query<ViewerImageQuery>;
  /** The query that gives the tiles. */
  rendering: Query<unknown>;
  /** The image of the formula's values, where there is a formula. */
  computedId?: string;
  picture?: { id: string; tileJson: TileJson };
}

export function useImage(view: View): ShownImage {
  const { formula, colormap } = view;
  const correction = view.correction as Correction | undefined;
  const image = view.image
    ? { id: view.image, correction, pansharpen: view.pansharpen ? true : undefined }
    : undefined;
  const stretch = view.stretch?.split(',').map(Number);
  const bands = view.bands?.split(',');
  // With no settings the image's own tiles are shown, since it may be a finished picture already.
  const styled = !formula && (bands ?? stretch ?? colormap) !== undefined;

  const source = useQuery(SOURCE, image);
  const ofBands = useQuery(BANDS, image && styled ? { ...image, bands, stretch, colormap } : undefined);
  const ofFormula = useQuery(
    FORMULA,
    image && formula ? { ...image, formula, stretch, colormap } : undefined,
  );

  const computed = ofFormula.data?.image.expression;
  const picture = (computed?.rgb ?? ofBands.data?.image.rgb ?? source.data?.image) as ShownImage['picture'];
  return {
    source,
    rendering: formula ? ofFormula : styled ? ofBands : source,
    computedId: computed?.id,
    picture,
  };
}
