/** Stands in for an object that is costly to make, and makes it when it is first looked at. */
export function onFirstUse<Thing extends object>(make: () => Thing): Thing {
  let made: Thing | undefined;
  const thing = () => (made ??= make());
  return new Proxy<Thing>(Object.create(null), {
    get: (_, key) => Reflect.get(thing(), key),
    set: (_, key, value) => Reflect.set(thing(), key, value),
    has: (_, key) => key in thing(),
    ownKeys: () => Reflect.ownKeys(thing()),
    getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(thing(), key),
  });
}
