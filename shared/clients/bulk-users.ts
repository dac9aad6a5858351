/** Each takes a second or so, and all must fit one request. */
export const usersPerRequest = 25;
