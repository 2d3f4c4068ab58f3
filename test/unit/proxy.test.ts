import { expect, it } from 'vitest';
import { proxyFor } from '../../src/kube/proxy.js';

// What kubectl cannot show on loopback: the rules of Go's httpproxy package for subdomains and addresses.
it.each([
  ['api.example.com', 'example.com', true],
  ['api.example.com', '.example.com:443', true],
  ['api.example.com', '*.EXAMPLE.com', true],
  ['example.com', '*.example.com', false],
  ['api.notexample.com', 'example.com', false],
  ['10.96.0.1', '10.96.0.0/12', true],
  ['10.112.0.1', '10.96.0.0/12', false],
  ['10.96.0.1', '10.96.0.1', true],
  ['10.96.0.1:6443', '10.96.0.1:443', false],
  ['10.96.0.1', '0.1, 10.96.0.0/40, ::/0', false],
  ['[fd00::1]', 'fd00::/8', true],
  ['[fd00::1]:6443', '[fd00:0::1]:6443', true],
  ['[::1]', '', true],
])('%s under NO_PROXY=%s is exempt: %s', (host, NO_PROXY, isExempt) => {
  const proxy = proxyFor(new URL(`https://${host}`), undefined, { HTTPS_PROXY: 'proxy:3128', NO_PROXY });
  expect(proxy?.href).toBe(isExempt ? undefined : 'http://proxy:3128/');
});

it('refuses a proxy that it cannot speak to, without quoting it', () => {
  const choose = () => proxyFor(new URL('https://api'), undefined, { HTTPS_PROXY: 'ftp://me:s3cret@proxy' });
  expect(choose).toThrow(/^HTTPS_PROXY is not an http, https or socks5 URL$/);
});
