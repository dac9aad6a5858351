// What lies over the screen for a moment: a dialog, a menu, a toast.
import type { IconNode } from 'lucide';
import type { Component } from 'svelte';
import { messageOf } from '../api/client.ts';

export interface MenuItem {
  label: string;
  icon: IconNode;
  act: () => unknown;
  isDangerous?: boolean;
}

export interface Question {
  title: string;
  /** What the button that agrees says. */
  label: string;
  text?: string;
  /** Asks for a line of text too. */
  field?: { label: string; value?: string; maxLength?: number };
  /** Asks for the user's password in the place of that. */
  needsPassword?: boolean;
  act: (value: string) => unknown;
}

type Shown = { title: string; draw: Component<{ close: () => void }> };

class Overlays {
  dialog = $state.raw<Shown | Question>();
  menu = $state.raw<{ items: MenuItem[]; near: DOMRect; title: string }>();
  toasts = $state.raw<{ text: string }[]>([]);
}

export const overlays = new Overlays();

export function toast(text: string) {
  const shown = { text };
  overlays.toasts = [...overlays.toasts.slice(-2), shown];
  setTimeout(() => (overlays.toasts = overlays.toasts.filter((each) => each !== shown)), 3000 + text.length * 40);
}

/** Runs what a click has asked for, and says so if it fails. */
export async function attempt(act: () => unknown, success?: string) {
  try {
    await act();
    if (success) toast(success);
  } catch (error) {
    toast(messageOf(error));
  }
}

/** The component is given `close` beside its own props. */
export function openDialog<Props extends object>(
  title: string,
  Body: Component<Props & { close: () => void }>,
  props: Props,
) {
  overlays.dialog = { title, draw: (anchor, { close }) => Body(anchor, { ...props, close }) };
}

export function ask(question: Question) {
  overlays.dialog = question;
}

export function openMenu(event: MouseEvent, title: string, items: (MenuItem | false | undefined | '')[]) {
  if (!(event.currentTarget instanceof Element)) return;
  overlays.menu = {
    title,
    near: event.currentTarget.getBoundingClientRect(),
    items: items.flatMap((item) => item || []),
  };
}
