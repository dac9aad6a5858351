import { z } from 'zod';

/** SponsorBlock's categories, each with the title of the chapter that marks it. */
export const segmentTitles = {
  sponsor: 'Sponsor',
  selfpromo: 'Self-promotion',
  interaction: 'Reminder to subscribe',
  intro: 'Intro',
  outro: 'Outro',
  preview: 'Preview',
  hook: 'Hook',
  filler: 'Tangent',
  music_offtopic: 'No music',
};

export const SegmentCategory = z.enum(Object.keys(segmentTitles).filter(isCategory));
export type SegmentCategory = keyof typeof segmentTitles;

function isCategory(name: string): name is SegmentCategory {
  return name in segmentTitles;
}
