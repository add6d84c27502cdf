import type { BatchFormat, BatchWriter } from './batch.js';
import { LineWriter } from './lines.js';
import { ParquetWriter } from './parquet.js';

export function batchWriter(format: BatchFormat): BatchWriter {
  return format === 'parquet' ? new ParquetWriter() : new LineWriter();
}
