export const sizeOf = (things: { size: number }[]) => things.reduce((bytes, { size }) => bytes + size, 0);

export const durationOf = (tracks: { duration: number }[]) => tracks.reduce((sum, { duration }) => sum + duration, 0);
