let isFrozen = false;

/** Until the reload that follows, only the session may be written. */
export function freezeStored() {
  isFrozen = true;
}

/** A small value that outlasts the page. Assign to it as a whole. */
export function stored<Value extends object>(name: string, usual: Value) {
  const key = `tapeloft.v1.${name}`;
  let value = $state.raw<Value>({ ...usual, ...read(key) });
  return {
    get value() {
      return value;
    },
    set value(next: Value) {
      value = next;
      if (!isFrozen || name === 'session') write(key, next);
    },
  };
}

function read(key: string): object {
  try {
    return JSON.parse(localStorage.getItem(key) ?? '{}');
  } catch {
    return {};
  }
}

function write(key: string, value: object) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The storage is full or switched off. The value still holds for as long as the page does.
  }
}
