/** Turns a user's text, such as a project's name, into one file name that every platform accepts. */
export function safeFileName(name: string): string {
  const safe = name.toWellFormed().replace(/[\p{Cc}<>:"/\\|?*]/gu, '_');
  return /^[. ]*$/.test(safe) ? 'file' : safe.slice(-200).toWellFormed();
}
