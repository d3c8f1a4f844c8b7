import tls from 'node:tls';

/** A company's own authority, behind its servers or its proxy, is in the system's store, which Node ignores. */
export function trustSystemCertificates(): void {
  try {
    tls.setDefaultCACertificates([...tls.getCACertificates('default'), ...tls.getCACertificates('system')]);
  } catch (error) {
    console.error("The system's certificates cannot be read, so only the public authorities are trusted.", error);
  }
}
