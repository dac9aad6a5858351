// Where Tapeloft's own files are, and where it may write. A clone keeps everything in its own folder. An installed
// package may be read-only and is replaced by the next, so it writes under the user's home.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const projectRoot = join(import.meta.dirname, '..');

/** A package comes built, and without its source. */
export const isPackaged = !existsSync(join(projectRoot, 'functions'));

const usersOwn = (variable: string, usual: string) => join(process.env[variable] || join(homedir(), usual), 'tapeloft');
const home = isPackaged ? usersOwn('XDG_DATA_HOME', '.local/share') : projectRoot;

export const usualDataFolder = join(home, 'data');

/** Tools that Tapeloft has installed for itself. */
export const toolsFolder = join(home, '.tools', 'bin');

/** Where programs keep what they have compiled, for the next one to start from. */
export const cacheFolder = isPackaged ? usersOwn('XDG_CACHE_HOME', '.cache') : join(projectRoot, 'dist', 'cache');
