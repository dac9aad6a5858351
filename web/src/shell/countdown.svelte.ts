/** Whole seconds that are left. It goes by the clock, since a hidden tab's timers are slowed. */
export class Countdown {
  seconds = $state(0);
  #endsAt = 0;

  constructor() {
    $effect(() => {
      const tick = () => (this.seconds = Math.max(0, Math.ceil((this.#endsAt - Date.now()) / 1000)));
      const timer = this.seconds > 0 ? setInterval(tick, 250) : undefined;
      return () => clearInterval(timer);
    });
  }

  start(seconds: number) {
    [this.seconds, this.#endsAt] = [seconds, Date.now() + seconds * 1000];
  }
}
