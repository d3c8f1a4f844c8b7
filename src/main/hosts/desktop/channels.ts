export const CALL_CHANNEL = 'tieout:call';
export const EVENT_CHANNEL = 'tieout:event';
