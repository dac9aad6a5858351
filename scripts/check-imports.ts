import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../infra/project.ts';
import { checkedFolders, wrongImports } from './import-rules.ts';

const files = globSync(`{${checkedFolders}}/**/*.{ts,svelte}`, { cwd: projectRoot });
const wrong = files.flatMap((file) => wrongImports(file, readFileSync(join(projectRoot, file), 'utf8')));
console.log(wrong.join('\n') || `The imports of ${files.length} files point the right way.`);
process.exitCode = wrong.length > 0 ? 1 : 0;
