/** Stops the player at a time, or after some tracks or episodes have ended. */
export class SleepTimer {
  until = $state<number>();
  endsLeft = $state<number>();
  readonly isSet = $derived(this.until !== undefined || this.endsLeft !== undefined);
  readonly #stop: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(stop: () => void) {
    this.#stop = stop;
  }

  cancel() {
    clearTimeout(this.#timer);
    this.until = this.endsLeft = undefined;
  }

  inMinutes(minutes: number) {
    this.cancel();
    this.until = Date.now() + minutes * 60_000;
    this.#timer = setTimeout(() => {
      this.cancel();
      this.#stop();
    }, minutes * 60_000);
  }

  afterEnds(count: number) {
    this.cancel();
    this.endsLeft = count;
  }

  /** Counts an end, and returns whether it was the last. */
  countEnd(): boolean {
    if (this.endsLeft === undefined || --this.endsLeft > 0) return false;
    this.cancel();
    return true;
  }
}
