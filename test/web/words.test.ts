import { expect, it } from 'vitest';
import { browserName } from '../../web/src/account/browser-name.ts';
import { detailOf } from '../../web/src/admin/audit-words.ts';

it.for([
  [
    'Edge on Windows',
    'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/140.0 Safari/537.36 Edg/140.0',
  ],
  ['Chrome on Android', 'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36'],
  [
    'Firefox on iPhone',
    'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) FxiOS/140.0 Mobile/15E148 Safari/605.1',
  ],
  ['Safari on macOS', 'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Version/18.0 Safari/605.1'],
  [undefined, 'curl/8.5.0'],
])('names a browser %s, whatever else it claims to be', ([name, userAgent]) => {
  expect(browserName(userAgent)).toBe(name);
});

it.for([
  ['user.edited', 'storageBytes: unset, runningJobs: 2', 'storage: unset, jobs at a time: 2'],
  ['user.acted_for', 'POST /jobs/0123abcd/retry', 'retried a job'],
  ['user.acted_for', 'DELETE /files Demos/1.mp3', 'deleted Demos/1.mp3'],
  ['user.acted_for', 'DELETE /playlists/0123abcd', 'deleted a playlist'],
  ['token.created', 'DELETE /files: read', 'DELETE /files: read'],
])('words the detail of %s "%s" as "%s"', ([action, detail, words]) => {
  expect(detailOf({ action, detail })).toBe(words);
});
