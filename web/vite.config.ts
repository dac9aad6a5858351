import { hash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { buildSync } from 'esbuild';
import { defineConfig, type Plugin } from 'vite';

/** The service worker is built last, since it lists all the other files. Of the font it takes only the Latin part. */
const serviceWorker: Plugin = {
  name: 'service-worker',
  enforce: 'post',
  generateBundle(_options, bundle) {
    const built = Object.keys(bundle).filter((name) => !name.endsWith('.woff2') || name.includes('latin-wght'));
    const files = [...new Set(['index.html', ...readdirSync('public'), ...built])];
    const define = { APP_FILES: JSON.stringify(files), APP_VERSION: `"${hash('sha256', files.join()).slice(0, 12)}"` };
    const { outputFiles } = buildSync({
      entryPoints: ['worker/sw.ts'],
      bundle: true,
      minify: true,
      write: false,
      define,
    });
    this.emitFile({ type: 'asset', fileName: 'sw.js', source: outputFiles[0]?.contents ?? '' });
  },
};

export default defineConfig({
  base: './',
  plugins: [svelte({ configFile: false }), serviceWorker],
  logLevel: 'warn',
  // The policy allows no data: URL.
  build: { target: 'es2024', assetsInlineLimit: 0, emptyOutDir: true, modulePreload: { polyfill: false } },
});
