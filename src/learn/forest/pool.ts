import { Piscina } from 'piscina';
import { packageFile } from '../../base/packageFile.js';
import { seededRandom } from '../../base/random.js';
import { likeliest, packForest, type Forest } from './forest.js';
import type { GrownTree } from './grow.js';
import { shared, type Matrix } from './samples.js';
import type * as worker from './worker.js';

type Tasks = typeof worker;

const TREES_PER_TASK = 4;

export interface Training {
  matrix: Matrix;
  /** Each row's class, from 0 to `classes` - 1. */
  labels: Uint16Array;
  classes: number;
  trees: number;
  seed: number;
}

export interface TrainedForest {
  forest: Forest;
  /** The mean decrease in impurity. They sum to 1, unless no tree could split. */
  importances: number[];
  /** Over the rows that some tree did not see; null if there are none. */
  outOfBagAccuracy: number | null;
}

function meanImportances(trees: GrownTree[], features: number): number[] {
  const sums = Array.from({ length: features }, (_, i) =>
    trees.reduce((sum, tree) => sum + tree.importances[i], 0),
  );
  const total = sums.reduce((sum, one) => sum + one, 0) || 1;
  return sums.map((sum) => sum / total);
}

function accuracyOf(votes: Int32Array, { labels, classes }: Training): number | null {
  let [judged, right] = [0, 0];
  labels.forEach((label, row) => {
    const best = likeliest(votes, row, classes);
    if (votes[row * classes + best] === 0) return;
    judged++;
    if (best === label) right++;
  });
  return judged > 0 ? right / judged : null;
}

/** Threads that train and apply random forests. They start on first use and end when idle. */
export class ForestPool {
  private pool?: Piscina;

  constructor(private readonly threads: number) {}

  /** The same data and seed give the same forest, on any number of threads. */
  async train(
    training: Training,
    signal: AbortSignal,
    progress: (fraction: number) => void,
  ): Promise<TrainedForest> {
    const { labels, classes, trees } = training;
    const matrix = { ...training.matrix, values: shared(Float32Array, training.matrix.values.length) };
    matrix.values.set(training.matrix.values);
    const samples = await this.run('rank', { matrix, labels, classes }, signal);
    const outOfBag = shared(Int32Array, matrix.rows * classes);
    const random = seededRandom(training.seed);
    const seeds = Array.from({ length: trees }, () => random() * 2 ** 32);

    const grown = new Array<GrownTree>(trees);
    let [next, done] = [0, 0];
    const growMore = async (): Promise<void> => {
      while (next < trees) {
        const first = next;
        next += TREES_PER_TASK;
        const some = await this.run(
          'grow',
          { matrix, samples, outOfBag, seeds: seeds.slice(first, next) },
          signal,
        );
        some.forEach((tree, i) => (grown[first + i] = tree));
        progress((done += some.length) / trees);
      }
    };
    await Promise.all(Array.from({ length: this.threads }, growMore));
    return {
      forest: packForest(
        grown.map((tree) => tree.words),
        classes,
      ),
      importances: meanImportances(grown, matrix.features),
      outOfBagAccuracy: accuracyOf(outOfBag, training),
    };
  }

  /** For each row, the probability of each class. */
  predict(forest: Forest, matrix: Matrix, signal: AbortSignal): Promise<Float64Array> {
    return this.run('predict', { forest, matrix }, signal);
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private run<Name extends keyof Tasks>(
    name: Name,
    task: Parameters<Tasks[Name]>[0],
    signal: AbortSignal,
  ): Promise<ReturnType<Tasks[Name]>> {
    this.pool ??= new Piscina({
      filename: packageFile('dist/learn/forest/worker.js'),
      minThreads: 0,
      maxThreads: this.threads,
      idleTimeout: 60_000,
    });
    return this.pool.run(task, { name, signal: AbortSignal.any([signal]) }) as Promise<
      ReturnType<Tasks[Name]>
    >;
  }
}
