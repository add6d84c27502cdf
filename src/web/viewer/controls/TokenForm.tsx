import type { ReactNode } from 'react';
import { savedToken, saveToken } from '../../session.js';

export function TokenForm({ reason, onSaved }: { reason: string; onSaved: () => void }): ReactNode {
  function save(form: FormData): void {
    saveToken(form.get('token') as string);
    onSaved();
  }
  return (
    <form className="panel" action={save}>
      <h2>This server needs a token</h2>
      <label className="field">
        <span>Token</span>
        <input name="token" type="password" required autoFocus />
      </label>
      {savedToken() && (
        <p className="error" role="alert">
          {reason}
        </p>
      )}
      <button className="button primary">Continue</button>
      <p className="note">
        <code>swath token --sub you</code> makes one. It stays in this tab.
      </p>
    </form>
  );
}
