import { createContext, useContext, useEffect, useState } from 'react';
import { graphiqlLink, request, type ApiError, type Operation } from './request.js';

/** Every query runs again when this changes: after an ingest, a new token, or a signed URL's expiry. */
export const Revision = createContext(0);

export interface Query<Result> {
  /** The last answer stays while the next is loading, so that the page does not flicker. */
  data?: Result;
  error?: ApiError;
  loading: boolean;
  /** Opens it in GraphiQL. */
  link?: string;
}

/** Runs a query whenever its variables change. With none, it rests. */
export function useQuery<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: NoInfer<Variables> | undefined,
): Query<Result> {
  const key = JSON.stringify([useContext(Revision), variables]);
  const [answer, setAnswer] = useState<{ key?: string; data?: Result; error?: ApiError }>({});

  useEffect(() => {
    if (!variables) return setAnswer({});
    const superseded = new AbortController();
    request(operation, variables, superseded.signal).then(
      (data) => superseded.signal.aborted || setAnswer({ key, data }),
      (error: ApiError) => superseded.signal.aborted || setAnswer({ key, error }),
    );
    return () => superseded.abort();
  }, [key]);

  if (!variables) return { loading: false };
  const loading = answer.key !== key;
  const error = loading ? undefined : answer.error;
  return { data: answer.data, error, loading, link: graphiqlLink(operation, variables) };
}
