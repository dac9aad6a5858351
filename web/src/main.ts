import '@fontsource-variable/inter/wght.css';
import { mount } from 'svelte';
import App from './App.svelte';
import './styles/theme.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';

mount(App, { target: document.body });

// Browsers offer a service worker only over HTTPS and on localhost. Without one, the app needs its server to start.
void navigator.serviceWorker?.register('sw.js').catch(() => {});
