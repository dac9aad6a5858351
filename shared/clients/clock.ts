/** The seconds in `90`, `1:30` or `1:02:03.5`. A comma may stand for the point. */
export const secondsOnClock = (text: string) =>
  text.split(':').reduce((seconds, figure) => seconds * 60 + Number(figure.replace(',', '.')), 0);
