// A square out of a photo.

/** `across` and `down` go from 0 to 1, over the room that the square has to move in. */
export interface Crop {
  zoom: number;
  across: number;
  down: number;
}

/** As a JPEG, even noise of this size is well within what the server takes. */
const avatarSide = 256;

const sideOf = ({ width, height }: ImageBitmap, { zoom }: Crop) => Math.min(width, height) / zoom;

export function draw(canvas: HTMLCanvasElement, photo: ImageBitmap, crop: Crop) {
  const context = canvas.getContext('2d');
  if (!context) throw new Error('This browser cannot draw the picture.');
  const side = sideOf(photo, crop);
  const [left, top] = [(photo.width - side) * crop.across, (photo.height - side) * crop.down];
  // A JPEG would turn what is transparent black.
  context.fillStyle = '#fff';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingQuality = 'high';
  context.drawImage(photo, left, top, side, side, 0, 0, canvas.width, canvas.height);
}

/** The crop after the photo has been dragged, by shares of the square's side. */
export function dragged(photo: ImageBitmap, crop: Crop, right: number, down: number): Crop {
  const side = sideOf(photo, crop);
  const moved = (from: number, by: number, length: number) =>
    length > side ? Math.max(0, Math.min(1, from - (by * side) / (length - side))) : from;
  return { ...crop, across: moved(crop.across, right, photo.width), down: moved(crop.down, down, photo.height) };
}

/** A JPEG in base64. Nothing but its pixels is left of the photo: no place, and no time. */
export function avatarOf(photo: ImageBitmap, crop: Crop): string {
  const canvas = Object.assign(document.createElement('canvas'), { width: avatarSide, height: avatarSide });
  draw(canvas, photo, crop);
  return canvas.toDataURL('image/jpeg', 0.9).replace(/^.*,/, '');
}
