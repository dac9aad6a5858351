import type { AppProof } from '../../shared/accounts/app-sign-in.ts';
import type { Fault } from '../../shared/faults.ts';
import { SubsonicError } from './envelope.ts';

const maxLength = 600;

export function proofIn(params: URLSearchParams): AppProof {
  const [apiKey, username, password, token, salt] = ['apiKey', 'u', 'p', 't', 's'].map((name) =>
    params.get(name)?.slice(0, maxLength),
  );
  if (apiKey && (username || password || token)) throw new SubsonicError(43, 'Send apiKey alone, without u, p or t.');
  if (apiKey) return { apiKey };
  if (username === undefined) throw new SubsonicError(10, 'Send u with p, or with t and s; or send apiKey.');
  if (token && salt) return { username, token, salt };
  // Some apps ping before they have asked for a password, and expect a plain refusal.
  return { username, password: decodePassword(password ?? '') };
}

/** Apps may send a password as `enc:` and its bytes in hex. */
export function decodePassword(text: string): string {
  const hex = /^enc:((?:[0-9a-f]{2})*)$/i.exec(text)?.[1];
  return hex === undefined ? text : Buffer.from(hex, 'hex').toString();
}

export function refusalOf(proof: AppProof, { code, message }: Fault): SubsonicError {
  if (code !== 'bad_credentials') return new SubsonicError('apiKey' in proof ? 44 : 40, message);
  if ('apiKey' in proof) return new SubsonicError(44, 'The API key is not known. It may have been revoked.');
  // Whether a token was made of the account's password cannot be told, since only a hash of that is stored.
  const help =
    'token' in proof
      ? ' This app needs an app password, not your account\'s: make one with "tapeloft app-passwords add NAME".'
      : ' With two-factor on, apps need an app password.';
  return new SubsonicError(40, `Wrong user name or password.${help}`);
}
