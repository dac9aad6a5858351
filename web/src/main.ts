import '@fontsource-variable/inter/wght.css';
import { mount } from 'svelte';
import App from './App.svelte';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';

mount(App, { target: document.body });

// Browsers offer a service worker only over HTTPS and on localhost. Without one, the app needs its server to start.
// It fetches the whole app, so the first screen goes first.
setTimeout(() => navigator.serviceWorker?.register('sw.js').catch(() => {}), 1500);
