import type { Permission } from "@/lib/base/access/permissions";
import type { ErrorCode } from "@/lib/base/errors/app-error";

/** A row of the access matrix. Each file in operations/ exports a list of them as `operations`. */
export interface Operation {
  name: string;
  /** A caller must hold every one. */
  needs: Permission[];
  /**
   * Makes the thing acted on and returns its id, which another workspace must then fail to reach.
   * `mode` is `test` when the caller is a test key.
   */
  target?(workspace, caller: { actor; mode: "live" | "test" }): Promise<string>;
  run(actor, targetId: string): unknown;
  /** Another workspace is not refused, but only the target's own finds it in the result. */
  lists?: true;
  /** The target is live data whatever the caller's mode, so a test key must not find it. */
  liveOnly?: true;
  /** Has no meaning for a key. */
  peopleOnly?: true;
  /** What a permitted caller meets instead of success, where the test has no outside service set up. */
  endsIn?: ErrorCode;
}
