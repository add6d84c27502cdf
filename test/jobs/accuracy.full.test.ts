import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { scratch, shared } from '../support/files.js';
import { python } from '../support/python.js';
import { serve } from '../support/server.js';
import { itemsIn, startIngest, succeeded } from './client.js';
import { download, imageAt, TEST, TRAIN, WRITE } from './imagery.js';

const [SEEDS, FOLDS] = [6, 4];
const server = await serve({ paths: [shared('data/labelled'), shared('data/imagery')] });

const SCIKIT_LEARN = `import sys, json, numpy
from sklearn.ensemble import RandomForestClassifier
rows = [json.loads(line) for line in open(sys.argv[1])]
X, y = numpy.array([row["features"] for row in rows]), numpy.array([row["label"] for row in rows])
right = 0
for seed, folds in enumerate(json.load(open(sys.argv[2]))):
    for fold in folds:
        held = numpy.array([row["id"] in fold for row in rows])
        forest = RandomForestClassifier(100, random_state=seed).fit(X[~held], y[~held])
        right += (forest.predict(X[held]) == y[held]).sum()
print(right / len(rows) / (seed + 1))`;

/** Cross-validated accuracy through the API, and scikit-learn's on the same features and folds. */
async function accuracies(path: string, index: string, label: string) {
  const { id: image } = await imageAt(server, path);
  const train = async (query: string, seed: number) =>
    succeeded(
      server,
      (await server.query(TRAIN, { image, items: { index, query }, label, trees: 100, seed })).job.id,
    );
  const all = await train('*', 0);
  const ids = (await itemsIn(server, index, 1000)).nodes.map(({ id }) => id);
  expect(all.result.used).toBe(ids.length);

  const random = seededRandom(1);
  const splits = Array.from({ length: SEEDS }, () => {
    const shuffled = ids.map((id) => ({ id, key: random() })).sort((a, b) => a.key - b.key);
    return Array.from({ length: FOLDS }, (_, fold) =>
      shuffled.filter((_, i) => i % FOLDS === fold).map(({ id }) => id),
    );
  });
  let right = 0;
  for (const [seed, folds] of splits.entries()) {
    for (const fold of folds) {
      const query = `id:(${fold.map((id) => `"${id}"`).join(' ')})`;
      const { classifier } = (await train(`NOT ${query}`, seed)).result;
      const { result } = await succeeded(
        server,
        (await server.query(TEST, { classifier, image, items: { index, query } })).job.id,
      );
      expect(result.used).toBe(fold.length);
      right += result.accuracy * fold.length;
    }
  }
  const [features, folds] = ['features.jsonl', 'folds.json'].map((name) => join(scratch(), name));
  writeFileSync(features, await download(all.files[0].url));
  writeFileSync(folds, JSON.stringify(splits));
  return { ours: right / ids.length / SEEDS, theirs: await python(SCIKIT_LEARN, features, folds) };
}

test("on land cover, accuracy is within 3 points of scikit-learn's", async () => {
  await succeeded(server, await startIngest(server, 'landcover.shp'));
  const { ours, theirs } = await accuracies('landsat7-chiapas.tif', 'landcover', 'class');
  expect(Math.abs(ours - theirs)).toBeLessThan(0.03);
});

test("on SpaceNet's buildings against generated background, accuracy is within 3 points of scikit-learn's", async () => {
  const script = `import sys, json, random, rasterio, rasterio.warp
from shapely.affinity import translate
from shapely.geometry import box, mapping, shape
from shapely.ops import unary_union
image, collection = rasterio.open(sys.argv[1]), json.load(open(sys.argv[2]))
crs = collection.get("crs", {}).get("properties", {}).get("name", "EPSG:4326")
scene = box(*image.bounds)
buildings = [shape(rasterio.warp.transform_geom(crs, image.crs, f["geometry"])) for f in collection["features"]]
buildings = [one for one in buildings if scene.contains(one.centroid)]
built, background = unary_union([one.buffer(1) for one in buildings]), []
random.seed(1)
for one in buildings * 20:
    x, y = (random.uniform(scene.bounds[i], scene.bounds[i + 2]) for i in (0, 1))
    moved = translate(one, x - one.centroid.x, y - one.centroid.y)
    if len(background) < len(buildings) and scene.contains(moved) and not moved.intersects(built): background.append(moved)
print(json.dumps([{"type": "Feature", "id": f"{name}{i}", "geometry": rasterio.warp.transform_geom(image.crs, "EPSG:4326", mapping(one)), "properties": {"class_name": name}}
    for name, shapes in [("building", buildings), ("background", background)] for i, one in enumerate(shapes)]))`;
  const features = await python(
    script,
    shared('data/imagery/spacenet-atlanta-pan.tif'),
    shared('data/vectors/spacenet-atlanta-buildings.geojson'),
  );
  await server.query(WRITE, { index: 'plots', features });
  const { ours, theirs } = await accuracies('spacenet-atlanta-pan.tif', 'plots', 'class_name');
  expect(Math.abs(ours - theirs)).toBeLessThan(0.03);
});
