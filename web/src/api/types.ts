import type { Answer, Body } from './client.ts';

export type Track = Answer<'GET /api/tracks/{id}'>;
export type Album = Answer<'GET /api/albums/{id}'>;
export type Artist = Answer<'GET /api/artists'>['items'][number];
export type Playlist = Answer<'GET /api/playlists/{id}'>;
export type Episode = Answer<'GET /api/episodes'>['items'][number];
export type Subscription = Answer<'GET /api/subscriptions/{id}'>;
export type Rules = Subscription['rules'];
export type Job = Answer<'GET /api/jobs/{id}'>;
export type User = Answer<'GET /api/me'>;
export type Account = Answer<'GET /api/admin/users/{id}'>;
export type Usage = Answer<'GET /api/me/usage'>;
export type Quotas = NonNullable<Usage['quotas']>;
export type SmartRules = NonNullable<Body<'POST /api/playlists'>['rules']>;
