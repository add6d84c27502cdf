import type { Caller } from '../../base/caller.js';
import { notFound } from '../../base/errors.js';
import type { Sources } from '../../blob/sources.js';
import type { Storage } from '../../blob/storage.js';
import { forestBytes, readForest, type Forest } from '../../learn/forest/forest.js';
import type { Database } from '../../store/database.js';
import { sql } from '../../store/sql.js';
import { classifierPath } from '../folders.js';
import { ownedBy } from '../table.js';

/** All of a classifier but its trees. */
export interface Classifier {
  id: string;
  classes: string[];
  /** The attribute that held the classes. */
  label: string;
  featureSet: string;
  featureNames: string[];
  featureImportances: number[];
  outOfBagAccuracy: number | null;
  trees: number;
  seed: number;
  /** Of the image that it was trained on. `units` stands for its data type and correction. */
  bands: string[];
  units: string;
  path: string;
}

/** A classifier is its owner's, and does not expire with the job that trained it. */
export class ClassifierStore {
  constructor(private readonly parts: { database: Database; sources: Sources; storage: Storage }) {}

  async save(description: Omit<Classifier, 'path'>, forest: Forest, caller: Caller): Promise<void> {
    const path = classifierPath(description.id, caller);
    await this.parts.storage.write(path, [forestBytes(forest)]);
    await this.parts.database.query(sql`
      INSERT INTO classifiers VALUES (${description.id}, ${caller.id}, ${JSON.stringify({ ...description, path })})
      ON CONFLICT (id) DO UPDATE SET description = excluded.description`);
  }

  async find(id: string, caller: Caller): Promise<Classifier | null> {
    if (!/^[\w-]+$/.test(id)) return null;
    const [row] = await this.parts.database.query<{ description: string }>(
      sql`SELECT description FROM classifiers WHERE id = ${id} AND ${ownedBy(caller)}`,
    );
    return row ? (JSON.parse(row.description) as Classifier) : null;
  }

  async get(id: string, caller: Caller): Promise<Classifier> {
    const classifier = await this.find(id, caller);
    if (classifier) return classifier;
    throw notFound(
      `There is no classifier "${id}". Its id is "classifier" in the result of a trainClassifier job.`,
    );
  }

  async forestOf({ path }: Classifier): Promise<Forest> {
    const blob = await this.parts.sources.open(path);
    return readForest(await blob.read(0, blob.size));
  }

  async remove(id: string, caller: Caller): Promise<boolean> {
    const classifier = await this.find(id, caller);
    if (!classifier) return false;
    await this.parts.database.query(sql`DELETE FROM classifiers WHERE id = ${id}`);
    await this.parts.storage.remove(classifier.path);
    return true;
  }
}
