import { Router } from 'express';
import { badInput } from '../../base/errors.js';
import type { Uploads } from '../../jobs/uploads.js';
import { scopeOf } from '../part.js';

export function uploadRoutes(uploads: Uploads): Router {
  return Router().post('/uploads', async (request, response) => {
    const { name } = request.query;
    if (typeof name !== 'string') throw badInput('Name the file, as in POST /uploads?name=parcels.zip.');
    if (request.is('multipart/form-data')) {
      throw badInput('Send the file itself as the body, not a form: curl --data-binary @FILE.');
    }
    const size = Number(request.get('content-length') ?? 0);
    // The request must outlive a refusal, or the client gets a reset in place of the reason.
    const bytes = request.iterator({ destroyOnReturn: false });
    response.json(
      await uploads.save({ name, size, bytes }, scopeOf(response).caller).finally(() => request.resume()),
    );
  });
}
