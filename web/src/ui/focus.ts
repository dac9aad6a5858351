/** For a step that takes the place of another. It waits a frame, in which the dialog that led to it may close. */
export function takeFocus(element: HTMLElement) {
  const frame = requestAnimationFrame(() => element.focus());
  return () => cancelAnimationFrame(frame);
}
