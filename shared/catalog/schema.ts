/** A catalog of another version is thrown away and made again from the table, so this needs no migrations. */
export const catalogVersion = 5;

/** A query must spell it the same to use its index. */
export const isrcOfTrack = `upper(replace(json ->> 'isrc', '-', ''))`;

const searchTable = (name: string) =>
  `CREATE VIRTUAL TABLE ${name} USING fts5(words, tokenize = ascii, prefix = '1 2', content = '', contentless_delete = 1);`;

export const schema = `
  -- Every change that was stamped before this time is in the catalog.
  CREATE TABLE state (syncedTo INTEGER NOT NULL);
  INSERT INTO state VALUES (0);
  CREATE TABLE revisions (
    kind TEXT, id TEXT, revision INTEGER, updatedAt INTEGER, libraryId TEXT, PRIMARY KEY (kind, id)
  ) WITHOUT ROWID;
  -- Those that were granted to the owner; see libraries.ts.
  CREATE TABLE libraries (id TEXT PRIMARY KEY, username TEXT, since INTEGER, syncedTo INTEGER) WITHOUT ROWID;

  -- Copies of rows.
  CREATE TABLE tracks (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, albumId TEXT NOT NULL, folderId TEXT NOT NULL,
    sortTitle TEXT, albumOrder TEXT, sortPath TEXT, fileName TEXT, year INTEGER, duration REAL, bpm INTEGER,
    createdAt INTEGER, coverId TEXT, contentHash TEXT, objectKey TEXT, isAnalysed INTEGER, isEpisode INTEGER,
    isListed INTEGER, libraryId TEXT, bytes INTEGER, json TEXT
  );
  CREATE INDEX tracksByLibrary ON tracks (libraryId, bytes);
  CREATE INDEX tracksByAlbum ON tracks (albumId);
  CREATE INDEX tracksByFolder ON tracks (folderId);
  CREATE INDEX tracksByAdded ON tracks (createdAt, id) WHERE isListed = 1;
  CREATE INDEX tracksByTitle ON tracks (sortTitle, id) WHERE isListed = 1;
  CREATE INDEX tracksInAlbumOrder ON tracks (albumOrder, id) WHERE isListed = 1;
  CREATE INDEX tracksByFileName ON tracks (fileName);
  CREATE INDEX tracksByYear ON tracks (year);
  CREATE INDEX tracksByCover ON tracks (coverId) WHERE coverId IS NOT NULL;
  CREATE INDEX tracksByIsrc ON tracks (${isrcOfTrack}) WHERE ${isrcOfTrack} IS NOT NULL;
  CREATE INDEX tracksByContent ON tracks (contentHash);
  CREATE INDEX tracksOfEpisodes ON tracks (id) WHERE isEpisode = 1;
  CREATE INDEX tracksOfProviders ON tracks (id) WHERE isListed = 0 AND isEpisode = 0;
  CREATE INDEX tracksToAnalyse ON tracks (createdAt) WHERE NOT isAnalysed;
  CREATE TABLE credits (artistId TEXT, track INTEGER, name TEXT, PRIMARY KEY (artistId, track)) WITHOUT ROWID;
  CREATE INDEX creditsByTrack ON credits (track);
  CREATE TABLE trackGenres (genre TEXT, track INTEGER, name TEXT, PRIMARY KEY (genre, track)) WITHOUT ROWID;
  CREATE INDEX genresByTrack ON trackGenres (track);
  CREATE TABLE providers (id TEXT PRIMARY KEY) WITHOUT ROWID;
  CREATE TABLE outside (id TEXT PRIMARY KEY, json TEXT) WITHOUT ROWID;
  CREATE TABLE marks (id TEXT PRIMARY KEY, starredAt INTEGER, rating INTEGER, resumedAt INTEGER, resume TEXT) WITHOUT ROWID;
  CREATE TABLE plays (id TEXT PRIMARY KEY, trackId TEXT, at INTEGER, seconds REAL, isSkip INTEGER) WITHOUT ROWID;
  CREATE INDEX playsByTrack ON plays (trackId);
  CREATE INDEX playsByTime ON plays (at);
  CREATE TABLE playlists (number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, sortName TEXT, json TEXT);
  CREATE TABLE entries (playlistId TEXT, position INTEGER, trackId TEXT, PRIMARY KEY (playlistId, position)) WITHOUT ROWID;
  CREATE TABLE art (id TEXT PRIMARY KEY, bytes TEXT, libraryId TEXT) WITHOUT ROWID;
  CREATE TABLE sounds (
    id TEXT PRIMARY KEY, objectKey TEXT, trackGain REAL, trackPeak REAL, damage TEXT, hasWaveform INTEGER, libraryId TEXT
  ) WITHOUT ROWID;
  CREATE TABLE episodes (
    id TEXT NOT NULL UNIQUE, subscriptionId TEXT, status TEXT, itemId TEXT, size INTEGER, datedAt INTEGER,
    rankedAt INTEGER, json TEXT, notes TEXT
  );
  CREATE INDEX episodesBySubscription ON episodes (subscriptionId, datedAt DESC, id);
  CREATE INDEX episodesBySubscriptionStatus ON episodes (subscriptionId, status, datedAt DESC, id, size);
  CREATE INDEX episodesByRank ON episodes (subscriptionId, rankedAt);
  CREATE INDEX episodesByStatus ON episodes (status, datedAt DESC, id, subscriptionId);
  CREATE INDEX episodesByItem ON episodes (itemId) WHERE itemId IS NOT NULL;

  -- Worked out from those, by summarise.ts.
  CREATE TABLE counts (id TEXT PRIMARY KEY, playCount INTEGER, skipCount INTEGER, playedAt INTEGER) WITHOUT ROWID;
  CREATE TABLE albums (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, name TEXT, sortName TEXT, artist TEXT, artistId TEXT,
    sortArtist TEXT, year INTEGER, genre TEXT, coverId TEXT, isCompilation INTEGER, musicBrainzId TEXT,
    trackCount INTEGER, duration REAL, createdAt INTEGER, playCount INTEGER, playedAt INTEGER, libraryId TEXT
  );
  CREATE INDEX albumsByArtist ON albums (artistId);
  CREATE INDEX albumsByName ON albums (sortName, id);
  CREATE INDEX albumsByArtistName ON albums (sortArtist, sortName, id);
  CREATE INDEX albumsByAdded ON albums (createdAt, id);
  CREATE INDEX albumsByYear ON albums (year, sortName, id);
  CREATE TABLE albumGenres (genre TEXT, albumId TEXT, name TEXT, trackCount INTEGER, PRIMARY KEY (genre, albumId)) WITHOUT ROWID;
  CREATE INDEX genresByAlbum ON albumGenres (albumId);
  CREATE TABLE artists (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, name TEXT, sortName TEXT, coverId TEXT, hasOwnAlbums INTEGER,
    albumCount INTEGER, trackCount INTEGER
  );
  CREATE INDEX artistsByName ON artists (sortName, id);
  CREATE TABLE folders (
    id TEXT PRIMARY KEY, parentId TEXT, path TEXT, sortName TEXT, coverId TEXT, createdAt INTEGER, libraryId TEXT
  ) WITHOUT ROWID;
  CREATE INDEX foldersByParent ON folders (parentId, sortName);
  ${['trackWords', 'albumWords', 'artistWords', 'playlistWords'].map(searchTable).join('\n')}
`;
