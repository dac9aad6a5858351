import { type Answer, call } from '../api/client.ts';

/** A track or an album. It names its library only where that is another user's, and its provider until it is kept. */
export interface InLibrary {
  libraryId?: string;
  provider?: string;
}

export const isOwn = ({ libraryId, provider }: InLibrary) => libraryId === undefined && provider === undefined;

/** The libraries that the user can read. They are not asked for until a screen needs them. */
class Libraries {
  all = $state.raw<Answer<'GET /api/libraries'>['items']>([]);
  readonly #sought = new Set<string>();

  read = async () => {
    this.all = (await call('GET /api/libraries')).items;
    return this.all;
  };

  ownerOf(libraryId: string): string | undefined {
    const owner = this.all.find(({ id }) => id === libraryId)?.username;
    if (!owner && !this.#sought.has(libraryId)) {
      this.#sought.add(libraryId);
      this.read().catch(() => {});
    }
    return owner;
  }
}

export const libraries = new Libraries();
