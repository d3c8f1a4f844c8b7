import { TieoutError } from '../../shared/failure.ts';

export const ENV_REFERENCE = /\$\{env:([^{}\s]+)\}/g;

/** Whether a value is nothing but a `${env:NAME}` reference, and so no secret itself. */
export function isEnvReference(value: string): boolean {
  return value !== '' && value.replace(ENV_REFERENCE, '') === '';
}

export function expandEnvReferences(text: string): string {
  return text.replace(ENV_REFERENCE, (_, name: string) => {
    const value = process.env[name];
    if (value !== undefined) return value;
    throw new TieoutError(
      'invalid_input',
      `The connection refers to the environment variable ${name}, which is not set.`,
      'Set it before starting Tieout.',
    );
  });
}
