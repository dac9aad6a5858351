<script lang="ts">
  import { call } from '../api/client.ts';
  import { session } from '../api/session.svelte.ts';
  import Form from '../ui/Form.svelte';
  import { avatarOf, type Crop, dragged, draw } from './crop.ts';

  const { photo, close }: { photo: ImageBitmap; close: () => void } = $props();
  let crop = $state<Crop>({ zoom: 1, across: 0.5, down: 0.5 });
  let canvas: HTMLCanvasElement;

  $effect(() => draw(canvas, photo, crop));

  function onpointermove({ pointerId, movementX, movementY }: PointerEvent) {
    if (canvas.hasPointerCapture(pointerId))
      crop = dragged(photo, crop, movementX / canvas.clientWidth, movementY / canvas.clientHeight);
  }

  const save = () => call('PUT /api/me/avatar', { body: { content: avatarOf(photo, crop) } }).then(session.refresh);
</script>

<Form label="Use this picture" onsubmit={save} ondone={close}>
  <div class="cropper">
    <canvas
      bind:this={canvas}
      width="512"
      height="512"
      onpointerdown={({ pointerId }) => canvas.setPointerCapture(pointerId)}
      {onpointermove}
    ></canvas>
    <div class="stack">
      <label>Zoom <input type="range" min="1" max="5" step="0.05" bind:value={crop.zoom}></label>
      <label>Left to right <input type="range" min="0" max="1" step="0.01" bind:value={crop.across}></label>
      <label>Top to bottom <input type="range" min="0" max="1" step="0.01" bind:value={crop.down}></label>
    </div>
  </div>
</Form>

<style>
  .cropper {
    display: flex;
    flex-wrap: wrap;
    gap: 1.25rem 2rem;
    align-items: center;
    justify-content: center;
  }
  canvas {
    width: 14rem;
    border-radius: 50%;
    outline: 1px solid var(--line);
    cursor: grab;
    touch-action: none;
  }
  .stack {
    flex: 1 1 14rem;
  }
</style>
