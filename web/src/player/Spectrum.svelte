<script lang="ts">
  // The sound that is playing, by pitch. For someone who has asked for less motion it is one still picture of each track.
  import { prefersReducedMotion } from 'svelte/motion';
  import { player } from './player.svelte.ts';

  const [barCount, lampCount] = [28, 14];
  const [lowest, highest] = [45, 16_000];
  const [barWidth, lampHeight] = [20, 10];
  const { engine } = player;

  /** From 0 to 1. Each bar is as wide as the others to the ear. */
  function levelsOf(analyser: AnalyserNode): number[] {
    const bins = new Uint8Array(analyser.frequencyBinCount);
    analyser.getByteFrequencyData(bins);
    const binAt = (bar: number) =>
      Math.floor((lowest * (highest / lowest) ** (bar / barCount) * analyser.fftSize) / analyser.context.sampleRate);
    return Array.from(
      { length: barCount },
      (_, bar) => Math.max(...bins.subarray(binAt(bar), binAt(bar + 1) + 1)) / 255,
    );
  }

  function paint(context: CanvasRenderingContext2D, levels: number[], peaks: number[]) {
    context.clearRect(0, 0, context.canvas.width, context.canvas.height);
    for (let bar = 0; bar < barCount; bar++) {
      const [lit, peak] = [levels, peaks].map((list) => Math.round((list[bar] ?? 0) * lampCount));
      for (let lamp = 0; lamp < lampCount; lamp++) {
        const colour = `hsl(${120 + (190 * lamp) / lampCount} 100% 62%)`;
        context.fillStyle = lamp + 1 === peak ? '#fff' : lamp < (lit ?? 0) ? colour : '#141b45';
        context.fillRect(bar * barWidth, (lampCount - 1 - lamp) * lampHeight, barWidth - 4, lampHeight - 3);
      }
    }
  }

  function draw(canvas: HTMLCanvasElement) {
    const context = canvas.getContext('2d');
    const analyser = engine.mixer?.analyser;
    if (!context) return;
    void player.track;
    paint(context, [], []);
    if (!analyser || !engine.isPlaying) return;
    if (prefersReducedMotion.current) {
      const timer = setTimeout(() => paint(context, levelsOf(analyser), []), 600);
      return () => clearTimeout(timer);
    }
    let peaks: number[] = [];
    let frame = requestAnimationFrame(function next() {
      const levels = levelsOf(analyser);
      peaks = levels.map((level, bar) => Math.max(level, (peaks[bar] ?? 0) - 0.008));
      paint(context, levels, peaks);
      frame = requestAnimationFrame(next);
    });
    return () => cancelAnimationFrame(frame);
  }
</script>

<canvas width={barCount * barWidth} height={lampCount * lampHeight} aria-hidden="true" {@attach draw}></canvas>

<style>
  canvas {
    width: 100%;
    height: 5rem;
  }
</style>
