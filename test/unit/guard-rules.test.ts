import { describe, expect, it } from 'vitest';
import { mayConnect, parseAllowedHost } from '../../shared/outbound/rules.ts';
import { waitAskedFor } from '../../shared/outbound/status.ts';

const allowing = (...entries) => entries.map(parseAllowedHost);
const may = (address, allowed = [], { host = 'site.example', port = 80 } = {}) =>
  mayConnect({ host, address, port }, allowed);

describe('with nothing listed', () => {
  it.each(['93.184.216.34', '172.32.0.1', '2606:4700::1111', '::ffff:93.184.216.34'])('opens %s', (address) => {
    expect(may(address)).toBe(true);
  });

  it.each([
    ...['127.0.0.1', '127.255.0.9', '0.0.0.0', '10.1.2.3', '172.16.0.1', '172.31.255.255', '192.168.1.1'],
    ...['169.254.169.254', '169.254.170.2', '100.64.0.1', '198.18.0.1', '224.0.0.1', '255.255.255.255'],
    ...['::1', '::', 'fe80::1', 'fd00:ec2::254', 'fec0::1', 'ff02::1'],
    // Forms of IPv6 that carry an IPv4 address.
    ...['::ffff:127.0.0.1', '::ffff:a9fe:a9fe', '::7f00:1', '64:ff9b::a00:1', '2002:7f00:1::', '2001::7f00:1'],
  ])('closes %s', (address) => {
    expect(may(address)).toBe(false);
  });
});

describe('a listed host', () => {
  it('is open by its name, in any case, wherever that leads', () => {
    expect(may('10.0.0.5', allowing('NAS.lan'), { host: 'nas.lan.' })).toBe(true);
    expect(may('10.0.0.5', allowing('nas.lan'), { host: 'evil.nas.lan' })).toBe(false);
  });

  it('is open by its address, under any name', () => {
    expect(may('::ffff:10.0.0.5', allowing('10.0.0.5'))).toBe(true);
    expect(may('10.0.0.50', allowing('10.0.0.5'))).toBe(false);
  });

  it('is open on its port alone, where it has one', () => {
    const allowed = allowing('127.0.0.1:8080', '[::1]:80');
    expect([8080, 80].map((port) => may('127.0.0.1', allowed, { port }))).toEqual([true, false]);
    expect([8080, 80].map((port) => may('0:0:0:0:0:0:0:1', allowed, { port }))).toEqual([false, true]);
  });

  it.each(['http://nas.lan', 'nas.lan/music', 'nas.lan:99999', 'nas.lan:', '*', '10.0.0.0/8', 'a@b'])(
    'cannot be %s',
    (entry) => {
      expect(parseAllowedHost(entry)).toBeUndefined();
    },
  );
});

it('reads Retry-After as seconds or a date, up to a day', () => {
  const now = Date.parse('2026-01-01T00:00:00Z');
  const headers = [
    '120',
    'Thu, 01 Jan 2026 00:01:00 GMT',
    'Wed, 31 Dec 2025 00:00:00 GMT',
    '9999999',
    'soon',
    undefined,
  ];
  expect(headers.map((header) => waitAskedFor(header, now))).toEqual([120_000, 60_000, 0, 86_400_000, 0, 0]);
});
