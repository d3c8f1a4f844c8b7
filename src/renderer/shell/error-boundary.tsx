import { Component, type ReactNode } from 'react';
import { toFailure, type Failure } from '../../shared/failure.ts';
import { ErrorState } from '../common/states.tsx';

/** Keeps a fault in one screen from taking the window, and the unsaved project, with it. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { failure: Failure | undefined }> {
  override state: { failure: Failure | undefined } = { failure: undefined };

  static getDerivedStateFromError(error: unknown) {
    return { failure: { ...toFailure(error), remedy: 'Your project and your history are safe.' } };
  }

  override render() {
    const { failure } = this.state;
    if (!failure) return this.props.children;
    return <ErrorState failure={failure} onRetry={() => this.setState({ failure: undefined })} />;
  }
}
