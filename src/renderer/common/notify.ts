import { notifications } from '@mantine/notifications';
import { describeFailure, toFailure } from '../../shared/failure.ts';

const closeButtonProps = { 'aria-label': 'Dismiss' };

export function notifyDone(message: string): void {
  notifications.show({ message, color: 'green', role: 'status', closeButtonProps });
}

/** Stays until it is dismissed. The same message is shown only once at a time. */
export function notifyProblem(title: string, message: string): void {
  notifications.show({ id: message, title, message, color: 'red', autoClose: false, closeButtonProps });
}

/** What the user cancelled is no failure to tell them about. */
export function notifyFailure(error: unknown): void {
  const failure = toFailure(error);
  if (failure.code !== 'cancelled') notifyProblem('That did not work', describeFailure(failure));
}

/** Runs what a button or a shortcut does, and shows its failure instead of throwing it. */
export async function attempt<Result>(action: () => Promise<Result> | Result): Promise<Result | undefined> {
  try {
    return await action();
  } catch (error) {
    notifyFailure(error);
    return undefined;
  }
}
