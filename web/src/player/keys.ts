import { route } from '../route.svelte.ts';
import { prefer, preferences } from '../settings/preferences.svelte.ts';
import { player } from './player.svelte.ts';

const turnVolume = (by: number) => prefer({ volume: Math.max(0, Math.min(1, preferences().volume + by)) });

let volumeBefore = 1;

export function toggleMute() {
  const { volume } = preferences();
  prefer({ volume: volume > 0 ? 0 : volumeBefore });
  if (volume > 0) volumeBefore = volume;
}

export const shortcuts: [keys: string[], does: string, act: () => unknown][] = [
  [['Space', 'k'], 'Play or pause', player.toggle],
  [['←', 'j'], 'Back 10 seconds', () => player.skip(-10)],
  [['→', 'l'], 'On 10 seconds', () => player.skip(10)],
  [['p'], 'Previous', player.previous],
  [['n'], 'Next', player.next],
  [['+', '='], 'Louder', () => turnVolume(0.1)],
  [['-'], 'Quieter', () => turnVolume(-0.1)],
  [['m'], 'Mute', toggleMute],
  [['s'], 'Shuffle', player.queue.toggleShuffle],
  [['r'], 'Repeat', player.queue.cycleRepeat],
  [
    ['f'],
    'Open or close the full player',
    () => (route.isPlayerOpen ? route.closePlayer() : player.track && route.openPlayer()),
  ],
  [['/'], 'Search', () => route.go('/search')],
  [['?'], 'This list', () => route.go('/settings/keys')],
];

const names = new Map([
  [' ', 'Space'],
  ['ArrowLeft', '←'],
  ['ArrowRight', '→'],
]);

/** A key that the focused control has a use for is left to it. */
export function onKey(event: KeyboardEvent) {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented || !(target instanceof Element)) return;
  if (target.closest('dialog')) return;
  if (key === 'Escape') return route.closePlayer();
  const takesAll = 'input:not([type=range], [type=checkbox]), textarea, select';
  if (
    target.matches(
      key === ' '
        ? 'input:not([type=range]), textarea, select, button, summary, video'
        : names.has(key)
          ? 'input, textarea, select, video'
          : takesAll,
    )
  )
    return;
  const act = shortcuts.find(([keys]) => keys.includes(names.get(key) ?? key))?.[2];
  if (!act) return;
  event.preventDefault();
  act();
}
