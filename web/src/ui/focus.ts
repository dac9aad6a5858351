/** For a step that replaces another, whose focus is lost with it. It waits a frame, in which a dialog may close. */
export function takeFocus(element: HTMLElement) {
  const frame = requestAnimationFrame(() => document.activeElement === document.body && element.focus());
  return () => cancelAnimationFrame(frame);
}
