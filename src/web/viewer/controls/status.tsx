import type { ReactNode } from 'react';
import type { Query } from '../api/useQuery.js';

/** The first error among some queries, or that one of them has yet to answer. */
export function Status({ of }: { of: Query<unknown>[] }): ReactNode {
  const error = of.find((query) => query.error)?.error;
  if (error) {
    return (
      <p className="error" role="alert">
        {error.message}
      </p>
    );
  }
  const waiting = of.some(({ loading, data }) => loading && !data);
  return (
    waiting && (
      <p className="loading" role="status">
        Loading
      </p>
    )
  );
}

export function Empty({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      <p>{children}</p>
    </div>
  );
}

export function OpenInGraphiql({ link }: { link?: string }): ReactNode {
  return (
    link && (
      // With an opener, the new tab gets a copy of this one's token.
      <a className="graphiql" href={link} target="_blank" rel="opener">
        Open in GraphiQL
      </a>
    )
  );
}

export function Facts({ rows }: { rows: [name: string, value: string][] }): ReactNode {
  return (
    <dl className="facts">
      {rows.map(([name, value], index) => (
        <div key={index}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
