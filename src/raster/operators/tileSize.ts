import { macro } from '../graph/operator.js';
import { ignored } from '../graph/parameters.js';

export const tileSize = macro({
  name: 'TileSize',
  description: "Changes no pixel. In RDA it set the size of the tiles served; Swath's windows have any size.",
  parameters: { 'Tile Width': ignored, 'Tile Height': ignored },
  expand: (_parameters, [input]) => input,
});
