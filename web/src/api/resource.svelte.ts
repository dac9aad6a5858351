import { untrack } from 'svelte';
import { connection } from './connection.svelte.ts';

/** Counts what may have changed on the server. Whatever is on screen is read again when it grows. */
export const changes = $state({ count: 0 });
export const noteChange = () => void changes.count++;

/** Something that is read from the server, and again when what it depends on changes. Its old value stays meanwhile. */
export class Resource<Value> {
  value = $state.raw<Value>();
  error = $state.raw<unknown>();
  #tries = $state(0);

  constructor(load: () => Promise<Value>) {
    $effect(() => {
      void [changes.count, this.#tries];
      let isCurrent = true;
      load().then(
        (value) => {
          if (isCurrent) [this.value, this.error] = [value, undefined];
        },
        (error: unknown) => {
          if (isCurrent && (connection.isOnline || untrack(() => this.value) === undefined)) this.error = error;
        },
      );
      return () => {
        isCurrent = false;
      };
    });
  }

  /** Stands in until it is read again. */
  show(value: Value) {
    this.value = value;
  }

  reload = () => void this.#tries++;
}
