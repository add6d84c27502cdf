import { authorization } from '../../session.js';
import { graphql } from '../api/graphql.js';
import { ApiError, request, subscribe, type Failure } from '../api/request.js';
import { counted } from '../format.js';
import { showImage, type View } from '../view.js';

const OPEN = graphql(`
  query ViewerUploadedImage($path: String!) {
    fileImage(path: $path) {
      id
    }
  }
`);

const INGEST = graphql(`
  mutation ViewerIngest($path: String!) {
    ingestVectors(path: $path) {
      id
    }
  }
`);

const JOB = graphql(`
  subscription ViewerJob($id: ID!) {
    job(id: $id) {
      state
      progress
      error
      result
    }
  }
`);

export interface Progress {
  message: string;
  /** From 0 to 1, while it is under way. */
  fraction?: number;
  /** Rows that could not be read. */
  notes?: string[];
}

interface IngestResult {
  written: number;
  rejected: { row: number; reason: string }[];
  indices: string[];
}

/** XMLHttpRequest, since `fetch` reports no progress of an upload. */
function upload(file: File, report: (progress: Progress) => void): Promise<string> {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open('POST', `uploads?name=${encodeURIComponent(file.name)}`);
    for (const [name, value] of Object.entries(authorization())) sending.setRequestHeader(name, value);
    sending.responseType = 'json';
    sending.upload.onprogress = ({ loaded, total }) =>
      report({ message: 'Uploading', fraction: loaded / (total || 1) });
    sending.onloadend = () => {
      const reply = (sending.response ?? {}) as Failure & { path?: string };
      if (reply.path) resolve(reply.path);
      else reject(new ApiError(reply));
    };
    sending.send(file);
  });
}

async function follow(id: string, report: (progress: Progress) => void): Promise<IngestResult> {
  for await (const { job } of subscribe(JOB, { id })) {
    const { state, progress, error } = job;
    if (state === 'SUCCEEDED') return job.result as IngestResult;
    if (error) throw new Error(error);
    report({ message: state === 'PENDING' ? 'Waiting' : 'Ingesting', fraction: progress });
  }
  throw new Error('The ingest was cancelled.');
}

/** Brings a file into Swath, and gives the view that shows it. */
export async function ingestFile(file: File, report: (progress: Progress) => void): Promise<View> {
  report({ message: 'Uploading', fraction: 0 });
  const path = await upload(file, report);
  if (/\.tiff?$/i.test(file.name)) {
    const { fileImage } = await request(OPEN, { path });
    report({ message: 'Uploaded.' });
    return { ...showImage(fileImage.id), panel: 'image' };
  }

  const { ingestVectors } = await request(INGEST, { path });
  const { written, rejected, indices } = await follow(ingestVectors.id, report);
  report({
    message: `${counted(written, 'item')} written${rejected.length ? `, ${counted(rejected.length, 'row')} rejected` : ''}.`,
    notes: rejected.slice(0, 5).map(({ row, reason }) => `Row ${row}: ${reason}`),
  });
  return { ...showImage(''), panel: 'vectors', index: indices.join(), query: '', color: '' };
}
