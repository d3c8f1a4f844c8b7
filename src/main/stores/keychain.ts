const SERVICE = 'Tieout';

/** Every call rejects where there is no keychain, or the user keeps it locked. */
export interface Keychain {
  get(account: string): Promise<string | undefined>;
  set(account: string, secret: string): Promise<void>;
  remove(account: string): Promise<void>;
}

async function entryOf(account: string) {
  const isHeadlessLinux = process.platform === 'linux' && !process.env.DBUS_SESSION_BUS_ADDRESS;
  if (process.env.TIEOUT_KEYCHAIN === 'off' || isHeadlessLinux) throw new Error('There is no keychain.');
  const { AsyncEntry } = await import('@napi-rs/keyring');
  // The library's fallback on Linux, the kernel's keyring, forgets everything at log-out.
  return new AsyncEntry(SERVICE, account, { linux: { store: 'secret-service' } });
}

export const systemKeychain: Keychain = {
  get: async (account) => (await (await entryOf(account)).getPassword()) ?? undefined,
  set: async (account, secret) => (await entryOf(account)).setPassword(secret),
  remove: async (account) => void (await (await entryOf(account)).deletePassword()),
};
