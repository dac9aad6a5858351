/** Returns whether it has worked. The clipboard's API is offered only over HTTPS and on localhost. */
export async function copyFrom(field: HTMLInputElement | HTMLTextAreaElement): Promise<boolean> {
  field.select();
  return (
    navigator.clipboard?.writeText(field.value).then(
      () => true,
      () => false,
    ) ?? document.execCommand('copy')
  );
}
