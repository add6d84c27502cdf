import { points, succeeded, upload } from '../../jobs/client.js';
import { client } from '../../support/server.js';
import { bearer } from '../../support/tokens.js';

/** One of each thing that a user can own, all Ann's, on a server with the sample. */
export async function belongings(url: string) {
  const headers = await bearer('ann');
  const ann = client(url, headers);
  const mutate = async (field: string, variables?: object, declared = '') =>
    (await ann.query(`mutation ${declared} { it: ${field} { id } }`, variables)).it;
  const finish = async (field: string) => succeeded(ann, (await mutate(field)).id);

  const [item, doomed] = ['secret-of-ann', 'doomed'];
  const geometry = { type: 'Point', coordinates: [138.2, -34.908] };
  const feature = (id: string) => ({
    type: 'Feature',
    id,
    geometry,
    properties: { access: { users: ['ann'] } },
  });
  await mutate(
    'writeVectorItems(index: "anns", features: $all)',
    { all: [item, doomed].map(feature) },
    '($all: JSON!)',
  );

  const { image: chip } = await ann.query(
    '{ image(id: "SYNTHETIC-SPRING") { window(x: 0, y: 0, width: 8, height: 8) { id url(format: NPY) } } }',
  );
  const job = await finish(`exportImage(image: "${chip.window.id}")`);
  const [file] = job.files;
  const array = await upload(
    url,
    'a.npy',
    new Uint8Array(await (await fetch(chip.window.url)).arrayBuffer()),
    headers,
  );
  const labelled = '{ index: "sample-parcels", query: "attributes.split:test" }';
  const training = await finish(`trainClassifier(image: "SYNTHETIC-SPRING", items: ${labelled}, trees: 2)`);

  const {
    fileImage: image,
    vectorItems: items,
    catalogRecord,
  } = await ann.query(`{
    fileImage(path: "${file.path}") { id tileUrl url plotUrl }
    vectorItems(filter: { index: "anns" }) { tileUrl url }
    catalogRecord(id: "SYNTHETIC-SPRING") { browseUrl }
  }`);
  const world = (template: string) => template.replace(/\{.\}/g, '0');
  return {
    ...{ item, doomed, labelled },
    job: job.id,
    order: (await mutate('orderImagery(ids: ["SYNTHETIC-SUMMER"])')).id as string,
    classifier: training.result.classifier as string,
    image: image.id as string,
    chip: chip.window.id as string,
    tiff: file.path,
    array: array.path as string,
    table: (await upload(url, 'a.csv', points(1), headers)).path as string,
    urls: {
      '/tiles': world(image.tileUrl),
      '/images': image.url,
      '/plots': image.plotUrl,
      '/browse': catalogRecord.browseUrl,
      '/vector-tiles': world(items.tileUrl),
      '/vector-items': items.url,
      '/files': file.url,
    } as Record<string, string>,
  };
}

export type Belongings = Awaited<ReturnType<typeof belongings>>;
