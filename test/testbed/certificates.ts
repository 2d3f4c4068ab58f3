import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { missingToolchain, type Part } from './part.js';
import { run, scratchFolder } from './process.js';

export const openssl: Part = {
  name: 'OpenSSL',
  missing: () => missingToolchain('openssl'),
  install: async () => undefined,
};

/** A throwaway authority, with a certificate for a server on loopback and one for a client, as PEM text and files. */
export async function makeCertificates() {
  const folder = scratchFolder('certificates');

  async function issue(name: string, ...args: string[]) {
    const [certFile, keyFile] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
    const request = 'req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1'.split(' ');
    await run('openssl', [...request, '-subj', `/CN=${name}`, '-out', certFile, '-keyout', keyFile, ...args]);
    return { certFile, keyFile, cert: readFileSync(certFile, 'utf8'), key: readFileSync(keyFile, 'utf8') };
  }

  const ca = await issue('ca');
  const signed = ['-CA', ca.certFile, '-CAkey', ca.keyFile, '-addext', 'basicConstraints=CA:FALSE'];
  return {
    ca,
    server: await issue('server', ...signed, '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'),
    client: await issue('client', ...signed),
  };
}

export type Certificates = Awaited<ReturnType<typeof makeCertificates>>;
