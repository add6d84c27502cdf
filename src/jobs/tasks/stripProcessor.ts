import { badInput } from '../../base/errors.js';
import type { Images } from '../../catalog/library.js';
import { productsAt } from '../../catalog/productsAt.js';
import { groupsOf, recordImage, type ImageOptions } from '../../catalog/recordImage.js';
import { storedPart } from '../../catalog/storedPart.js';
import { parseCrs, utmAt, WGS84, type Crs } from '../../geo/crs.js';
import { fromPixels } from '../../geo/placement.js';
import type { Image } from '../../raster/graph/image.js';
import { display } from '../../raster/operators/display.js';
import { expression } from '../../raster/operators/expression.js';
import { format } from '../../raster/operators/format.js';
import type { Product } from '../../sensors/product.js';
import { saveImage, type ExportParts } from '../export/image.js';
import { safeName } from '../folders.js';
import { stage, type Work } from '../job.js';
import type { Task } from '../workflow/task.js';
import { readPorts } from './ports.js';
import { STRIP_PORTS, stripSettings, UNIMPLEMENTED_STRIP_PORTS, type StripSettings } from './stripPorts.js';

/** Of longitude at the equator, and nearly of latitude anywhere. */
const METRES_PER_DEGREE = 111_319.49;
/** As the operator Format numbers them. */
const [UINT8, UINT16] = [0, 1];

const isUtm = (name: string): boolean => name.trim().toUpperCase() === 'UTM';

async function crsFor(name: string, product: Product, graphs: Images): Promise<Crs> {
  if (!isUtm(name)) return parseCrs(name);
  const { description } = await storedPart(graphs, product, product.parts[0]);
  return utmAt(...fromPixels(description, WGS84)(description.grid.width / 2, description.grid.height / 2));
}

function withParts(product: Product, numbers: string | undefined): Product {
  if (numbers === undefined) return product;
  const numberOf = (id: string): number => Number(/_P(\d+)$/i.exec(id)?.[1] ?? 1);
  const wanted = numbers.split(',').map(Number);
  const missing = wanted.find((number) => !product.parts.some(({ id }) => numberOf(id) === number));
  if (missing !== undefined)
    throw badInput(
      `${product.id} has no part ${missing}. It has ${product.parts.map(({ id }) => id).join(', ')}.`,
    );
  return { ...product, parts: product.parts.filter(({ id }) => wanted.includes(numberOf(id))) };
}

/** The images to make of a product, by the end of their names. */
function outputsOf(product: Product, settings: StripSettings, work: Work): [string, ImageOptions][] {
  const groups = groupsOf(product);
  const both = groups.includes('MS') && groups.includes('PAN');
  const bands = settings.bands === 'Auto' && both ? 'PAN+MS' : settings.bands;
  if (bands === 'PAN+MS' && settings.enable_pansharpen) return [['PANSHARPENED', { pansharpen: true }]];
  if (settings.enable_pansharpen && settings.bands === 'Auto') {
    work.event('warning', `${product.id} was not pansharpened, since it has only ${groups.join(', ')}.`);
  }
  return bands === 'Auto' ? [[groups[0], {}]] : bands.split('+').map((bandType) => [bandType, { bandType }]);
}

/** Reflectance as it is delivered: 8 bits under DRA, else x 10,000. */
async function encoded(image: Image, settings: StripSettings, graphs: Images): Promise<Image> {
  const bandNames = image.description.bands.map(({ name }) => name);
  const store = async (values: Image, factor: number, dataType: number): Promise<Image> => {
    const formulas = bandNames.map((_, band) => `b${band} * ${factor}`);
    return graphs.apply(
      format,
      { dataType },
      await graphs.apply(expression, { formulas, bandNames }, values),
    );
  };
  if (!settings.enable_dra) return store(image, 10_000, UINT16);
  const look = { stretch: [settings.dra_low_cutoff, settings.dra_high_cutoff], gamma: settings.dra_gamma };
  const colour = await graphs.apply(display, look, image);
  return bandNames.length > 1 ? colour : store(colour, 1, UINT8);
}

export function stripProcessor(parts: ExportParts): Task {
  return {
    name: 'AOP_Strip_Processor',
    description: 'Calibrates, orthorectifies, pansharpens and stretches a delivery, and writes it as a COG.',
    inputs: [
      {
        name: 'data',
        type: 'directory',
        required: true,
        description: "A delivery, such as an order's location.",
      },
      ...STRIP_PORTS,
    ],
    outputs: [
      { name: 'data', type: 'directory', description: 'ID_MS.tif, ID_PAN.tif or ID_PANSHARPENED.tif.' },
      { name: 'log', type: 'directory', description: 'The settings, and what is known of each image.' },
    ],
    unimplemented: UNIMPLEMENTED_STRIP_PORTS,

    check(inputs) {
      const {
        ortho_epsg: crs,
        dra_low_cutoff: low = 0,
        dra_high_cutoff: high = 100,
      } = readPorts(stripSettings.partial(), inputs);
      if (crs !== undefined && !isUtm(crs)) parseCrs(crs);
      if (low >= high) throw badInput(`dra_low_cutoff, ${low}, must be below dra_high_cutoff, ${high}.`);
    },

    async run(inputs, work) {
      const settings = readPorts(stripSettings, inputs);
      const graphs = parts.imagery.images(work.caller);
      const images = new Map<string, Image>();
      for (const found of await productsAt(graphs, inputs.data)) {
        const product = withParts(found, settings.parts);
        const crs = await crsFor(settings.ortho_epsg, product, graphs);
        const size = settings.ortho_pixel_size;
        const common: ImageOptions = {
          correction: settings.enable_acomp ? 'ACOMP' : 'TOA',
          crs: crs.name,
          gsd: size === 'Auto' ? undefined : size / (crs.geographic ? METRES_PER_DEGREE : crs.metresPerUnit),
          resampling: settings.ortho_interpolation_type,
        };
        for (const [ending, options] of outputsOf(product, settings, work)) {
          const image = await recordImage(parts.imagery.catalog, graphs, product, { ...common, ...options });
          images.set(`${safeName(product.id)}_${ending}.tif`, await encoded(image, settings, graphs));
        }
      }
      for (const [index, [name, image]] of [...images].entries()) {
        const share = stage(work, index / images.size, (index + 1) / images.size);
        await saveImage(image, 'COG', `${work.folder}/data/${name}`, share, parts);
      }
      const log = {
        settings,
        images: [...images].map(([name, { description }]) => ({ name, ...description.metadata })),
      };
      await parts.storage.write(`${work.folder}/log/processing.json`, [
        Buffer.from(JSON.stringify(log, null, 2)),
      ]);
    },
  };
}
