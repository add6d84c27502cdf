import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { ask, image } from '../raster/images.js';
import { writeIkonos, writeWorldView } from '../sensors/deliveries.js';
import { scratch, shared } from '../support/files.js';
import { serve, type Server } from '../support/server.js';

const recorded = (name: string) =>
  JSON.parse(readFileSync(shared(`reference/recorded/${name}.json`), 'utf8'));
const [WV2, WV2_PART, SWIR_PART] = [
  '1030010032D70A00',
  '14JUN20181517-M2AS-053792616010_01_P001',
  '14OCT06175135-A2AS-055516443020_01_P001',
];
const LANDSAT = 'LC80160372017225LGN00';
const DEM = 'Copernicus_DSM_COG_10_N00_00_E006_00_DEM';
const ISLAND = 'POLYGON ((6.5 0.2, 6.6 0.2, 6.6 0.3, 6.5 0.3, 6.5 0.2))';

const Evaluate = graphql(`
  query EvaluateRecordedGraph($graph: JSON!, $node: ID) {
    graphImage(graph: $graph, node: $node) {
      id
      graph
      dataType
      statistics {
        count
        mean
      }
    }
  }
`);

let server: Server;
beforeAll(async () => {
  const folder = scratch();
  await writeIkonos(join(folder, 'ikonos'));
  for (const group of ['MS', 'PAN'] as const) await writeWorldView(folder, { group, raw: true });
  server = await serve({ paths: [shared('data/imagery'), folder] });
});

/** A recorded graph with its ids and paths naming our data. */
function ours(name: string) {
  const { graph } = recorded('rda-graphs')[name];
  for (const { id, parameters } of graph.nodes) {
    const part =
      name === 'dem'
        ? DEM
        : id === 'SWIR_SOURCE'
          ? SWIR_PART
          : { IdahoRead_ms: 'scene-MS-P001', IdahoRead_pan: 'scene-PAN-P001' }[id as string];
    const names = {
      imageId: part ?? WV2_PART,
      catId: WV2,
      landsatId: LANDSAT,
      path: 'spacenet-atlanta-pan.tif',
      geospatialWKT: ISLAND,
    };
    for (const [key, value] of Object.entries(names)) if (key in parameters) parameters[key] = value;
  }
  return graph;
}

test.each(Object.keys(recorded('rda-graphs')))(
  'the recorded graph %s runs at each of its ends, and its `graph` gives it again',
  async (name) => {
    const graph = ours(name);
    const ends = graph.nodes.filter(({ id }: any) => !graph.edges.some(({ source }: any) => source === id));
    for (const node of [undefined, ...ends.map(({ id }: any) => id)]) {
      const { graphImage } = await server.query(Evaluate, { graph, node });
      expect(graphImage.statistics[0].count, node).toBeGreaterThan(100);
      expect((await server.query(Evaluate, { graph: graphImage.graph })).graphImage.id).toBe(graphImage.id);
    }
  },
);

test("RDA's TOA graph gives the record's reflectance", async () => {
  const { graphImage } = await server.query(Evaluate, { graph: ours('toa-ortho') });
  expect(graphImage.statistics).toEqual(
    await ask(server, image(WV2, 'proj: "EPSG:4326"'), 'statistics { count mean }'),
  );
});

const crs = { DestSRSCode: 'EPSG:3857' };
const PARAMETERS: Record<string, object> = {
  DigitalGlobeStrip: { catalogId: WV2, draType: 'HistogramDRA', bandSelection: 'RGB' },
  IdahoTemplate: { imageId: DEM, geospatialWKT: ISLAND, bucketName: 'idaho-dems-2018', objectStore: 'S3' },
  IkonosTemplate: { path: 'ikonos', 'Output Coordinate Reference System': 'EPSG:4326' },
  IkonosPanSharpenTemplate: { multiPath: 'po_1234_0000000', panPath: 'ikonos/po_1234_pan_0000000.tif' },
  LandsatTemplate: { catalogId: LANDSAT, productSpec: 'multispectral' },
  LandsatPanSharpenTemplate: { catalogIdMultispectral: LANDSAT, catalogIdPanchromatic: LANDSAT },
  S3ImageTemplate: { path: 'spacenet-atlanta-pan.tif', ...crs },
  Sentinel1Template: {
    sentinelId: 'S1A_IW_GRDH_1SDV_20180716T004042_20180716T004107_022812_02792A_FD5B',
    sentinel1Polarization: 'VV',
    ...crs,
  },
  Sentinel2Template: { sentinelId: 'S2A_29RKH_20200219_0_L2A', sentinelProductSpec: '60m', ...crs },
  DigitalGlobeImageTemplate: { imageId: WV2_PART, CRS: 'UTM', bands: 'MS', correctionType: 'TOAREFLECTANCE' },
  DigitalGlobeStripTemplate: {
    catId: WV2,
    crs: 'epsg:4326',
    gsd: 'null',
    correctionType: 'ACOMP',
    bands: 'MS',
    fallbackToTOA: 'True',
    dataType: '4',
  },
};

test.each(recorded('rda-templates') as any[])(
  'the recorded template $id runs at each of its nodes, or is refused by its operator',
  async (graph) => {
    const save = graphql(`
      mutation SaveRecordedTemplate($id: ID!, $graph: JSON!) {
        saveTemplate(id: $id, graph: $graph) {
          id
        }
      }
    `);
    if (/Modis|Radarsat/.test(graph.id))
      return expect((await server.error(save, { id: graph.id, graph })).message).toMatch(
        /no operator "(Modis|Radarsat2Product)Read"/,
      );
    await server.query(save, { id: graph.id, graph });
    for (const node of [undefined, ...graph.nodes.map(({ id }: any) => id)]) {
      const { templateImage } = await server.query(
        graphql(`
          query RunRecordedTemplate($id: ID!, $node: ID, $parameters: JSON) {
            templateImage(template: $id, node: $node, parameters: $parameters) {
              statistics(maxSize: 256) {
                count
              }
            }
          }
        `),
        { id: graph.id, node, parameters: PARAMETERS[graph.id] },
      );
      expect(templateImage.statistics[0].count, node).toBeGreaterThan(100);
    }
  },
);
