import type { Caller } from '../base/caller.js';
import { ownerFolder, SHARED_FOLDER, STORAGE_SCHEME } from '../blob/rules.js';
import { checkRelativePath } from '../blob/storage.js';

function home(caller: Caller): string {
  return STORAGE_SCHEME + ownerFolder(caller);
}

export function jobFolder(job: { id: string; caller: Caller }): string {
  return `${home(job.caller)}/jobs/${job.id}`;
}

export function uploadFolder(id: string, caller: Caller): string {
  return `${home(caller)}/uploads/${id}`;
}

/** Holds the locations that a caller chose. Files there never expire. */
export function savedFolder(caller: Caller): string {
  return `${home(caller)}/saved`;
}

export function savedPath(location: string, caller: Caller, subject: string): string {
  const saved = `${savedFolder(caller)}/`;
  return (
    saved + checkRelativePath(location.startsWith(saved) ? location.slice(saved.length) : location, subject)
  );
}

export function classifierPath(id: string, caller: Caller): string {
  return `${home(caller)}/classifiers/${id}.forest`;
}

/** Where one job puts its copy of an acquisition, for everyone to read. */
export function deliveryFolder(recordId: string, jobId: string): string {
  return `${STORAGE_SCHEME}${SHARED_FOLDER}/orders/${safeName(recordId)}/${jobId}`;
}

/** Text as a file's name on any system. */
export function safeName(text: string): string {
  return text.replace(/^\.|[^\w.-]/g, '_').slice(0, 150);
}
