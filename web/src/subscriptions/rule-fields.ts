// Every rule of a subscription, as a field of a form.
import { call } from '../api/client.ts';
import type { Rules } from '../api/types.ts';
import type { Field } from '../ui/fields.ts';

type RuleField = Field<keyof Rules>;

export const formats: [string, string][] = [
  ['mp3', 'MP3'],
  ['m4a', 'AAC'],
  ['opus', 'Opus'],
  ['flac', 'FLAC'],
  ['mp4', 'Video (MP4)'],
];

const segments: [string, string][] = [
  ['sponsor', 'Sponsor'],
  ['selfpromo', 'Self-promotion'],
  ['interaction', 'Reminders'],
  ['intro', 'Intro'],
  ['outro', 'Outro'],
  ['preview', 'Preview'],
  ['hook', 'Hook'],
  ['filler', 'Tangents'],
  ['music_offtopic', 'No music'],
];

export const quality: Field<'format' | 'bitrate' | 'maxHeight'>[] = [
  {
    name: 'format',
    label: 'Format',
    kind: 'choice',
    placeholder: 'Audio for podcast apps',
    choices: [['video', 'Video'], ['original', 'The sound as it is'], ...formats.slice(0, -1)],
  },
  { name: 'bitrate', label: 'Bitrate (kbit/s)', kind: 'number', placeholder: 'As fits the format' },
  {
    name: 'maxHeight',
    label: 'Video up to',
    kind: 'choice',
    placeholder: 'The best',
    choices: [360, 480, 720, 1080, 1440, 2160].map((height) => [height, `${height}p`]),
  },
];

/** No field at all for a user who has no accounts. */
export async function accountField(): Promise<Field<'accountId'>[]> {
  const { items } = await call('GET /api/source-accounts').catch(() => ({ items: [] }));
  return items.length > 0
    ? [
        {
          name: 'accountId',
          label: 'Source account',
          kind: 'choice',
          placeholder: 'None',
          choices: items.map(({ id, name }) => [id, name]),
        },
      ]
    : [];
}

export const usualRules: RuleField[] = [
  ...quality.slice(0, 1),
  {
    name: 'download',
    label: 'Download',
    kind: 'choice',
    placeholder: 'Every episode',
    choices: [['picked', 'Only what I pick']],
  },
  { name: 'keepLast', label: 'Keep the last', kind: 'number', placeholder: 'All' },
];

export const ruleGroups: Record<string, RuleField[]> = {
  'Which episodes': [
    { name: 'since', label: 'Published since', placeholder: '2026-01-31' },
    { name: 'titleMatches', label: 'The title matches', placeholder: 'A regular expression' },
    { name: 'titleExcludes', label: 'The title does not match', placeholder: 'trailer|rerun' },
    { name: 'minDuration', label: 'At least (minutes)', kind: 'number', unit: 60 },
    { name: 'maxDuration', label: 'At most (minutes)', kind: 'number', unit: 60 },
    {
      name: 'shorts',
      label: "YouTube's Shorts",
      kind: 'choice',
      placeholder: 'Take them',
      choices: [[false, 'Leave them out']],
    },
  ],
  'When to look, and how long to keep': [
    {
      name: 'schedule',
      label: 'Schedule',
      placeholder: '@daily',
      hint: 'Cron, such as 0 6 * * *, an alias, or manual',
    },
    { name: 'timeZone', label: 'Time zone', placeholder: 'UTC' },
    { name: 'delay', label: 'Wait after publication (hours)', kind: 'number', unit: 3600 },
    { name: 'keepDays', label: 'Keep for (days)', kind: 'number', placeholder: 'For ever' },
    { name: 'keepBytes', label: 'Keep at most (GB)', kind: 'number', unit: 1e9 },
    {
      name: 'keepAfterListening',
      label: 'Keep once heard (days)',
      kind: 'number',
      unit: 86_400,
      placeholder: 'For ever',
    },
  ],
  'Quality, transcripts and sponsors': [
    ...quality.slice(1),
    { name: 'audioLanguage', label: 'Dubbed in', placeholder: 'The original language' },
    { name: 'transcriptLanguages', label: 'Transcripts in', kind: 'list', placeholder: 'en, de' },
    {
      name: 'transcriptSources',
      label: 'Transcripts from',
      kind: 'choice',
      placeholder: 'The usual order',
      choices: [
        [['creator', 'auto'], 'The creator, else automatic'],
        [['auto', 'creator'], 'Automatic, else the creator'],
        [['creator'], 'Only the creator'],
        [['auto'], 'Only automatic'],
      ],
    },
    { name: 'maxErrors', label: 'Tries for an episode', kind: 'number', placeholder: '3' },
    { name: 'cutSegments', label: 'Cut out, by SponsorBlock', kind: 'several', choices: segments },
    { name: 'markSegments', label: 'Mark as chapters, by SponsorBlock', kind: 'several', choices: segments },
    {
      name: 'ytDlpArgs',
      label: 'Options for yt-dlp',
      kind: 'command',
      isWide: true,
      hint: 'Only those on its allow-list',
    },
  ],
  'How the feed shows in apps': [
    { name: 'title', label: 'Title' },
    { name: 'subtitle', label: 'Subtitle' },
    { name: 'author', label: 'Author' },
    { name: 'email', label: 'Email' },
    { name: 'language', label: 'Language', placeholder: 'en' },
    { name: 'imageUrl', label: 'Link to a picture' },
    {
      name: 'type',
      label: 'Order',
      kind: 'choice',
      placeholder: 'As the source says',
      choices: [
        ['episodic', 'Newest first'],
        ['serial', 'Oldest first'],
      ],
    },
    {
      name: 'explicit',
      label: 'Explicit',
      kind: 'choice',
      placeholder: 'As the source says',
      choices: [
        [true, 'Yes'],
        [false, 'No'],
      ],
    },
    { name: 'categories', label: 'Categories', kind: 'list', placeholder: 'Arts > Books, History' },
    { name: 'description', label: 'Description', kind: 'paragraph' },
  ],
};
