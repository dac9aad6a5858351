// One id joins the log lines of a request with those of the jobs, children and tasks that follow from it.

let current: string | undefined;

/** A process does one thing at a time, so the id stands until the next thing begins. */
export function correlate(id: string | undefined) {
  current = id;
}

export const correlationId = () => current;
