/** One program that has called with the old key, as far as its address and user agent tell it apart. */
export interface RotationCaller {
  ip: string;
  user_agent: string | null;
  status: "moved" | "still_calling" | "not_seen";
  last_used_old_key_at: string;
  last_used_new_key_at: string | null;
}

export interface Rotation {
  old_key_id: string;
  /** Null when the new key has been revoked or has expired. */
  new_key_id: string | null;
  /** The old key is revoked for you, once its callers have moved. */
  automatic: boolean;
  grace_ends_at: string | null;
  new_key_in_use: boolean;
  new_key_delivered: boolean;
  /** Destinations that still hold the old key. */
  waiting_destinations: string[];
  /** `paused` is silent, but not yet for longer than usual. */
  old_key_activity: "busy" | "paused" | "quiet";
  old_key_last_called_at: string | null;
  old_key_quiet_at: string | null;
  callers: RotationCaller[];
  callers_incomplete: boolean;
}

export interface CancelRotationParams {
  /** Revoke the new key even if a destination holds it. Put the old secret back there first. */
  revoke_delivered_key?: boolean;
}
