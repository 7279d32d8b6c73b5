import type { ReactNode } from "react";
import { Card } from "@/components/ui/card";
import type { Actor } from "@/lib/base/access/actor";
import { can } from "@/lib/base/access/permissions";
import { listDestinations } from "@/lib/features/destinations/list-destinations";
import type { KeyView } from "@/lib/features/keys/key-view";
import { getKey } from "@/lib/features/keys/read-keys";
import { getSchedule } from "@/lib/features/rotation/schedule";
import { AddDestinationDialog } from "./add-destination-dialog";
import { DestinationMenu } from "./destination-menu";
import { DestinationRow } from "./destination-row";
import { ScheduleControls } from "./schedule-controls";

export async function DestinationsCard({
  actor,
  apiKey,
}: {
  actor: Actor;
  apiKey: KeyView;
}): Promise<ReactNode> {
  const { workspaceId } = actor;
  const [destinations, schedule] = await Promise.all([
    listDestinations(actor, apiKey.id),
    getSchedule(actor, apiKey.id),
  ]);
  const mayManage = can(actor, "destinations.manage");
  const add = mayManage && apiKey.status !== "revoked" && (
    <AddDestinationDialog workspaceId={workspaceId} keyId={apiKey.id} />
  );
  if (destinations.length === 0 && !add) return null;

  const current =
    destinations.length > 0 && schedule.current_key_id ? await getKey(actor, schedule.current_key_id) : null;
  return (
    <Card
      flush
      id="destinations"
      title="Destinations"
      description={
        destinations.length === 0
          ? "Tell us where this key is stored: Vault, AWS, GitHub or Vercel. We can then replace it there after a leak, or on a schedule."
          : "When this key is rotated or leaks, its replacement is written here and takes over these destinations."
      }
      actions={add}
    >
      {destinations.length > 0 && (
        <>
          <ul aria-label="Destinations" className="divide-y not-last:border-b">
            {destinations.map((destination) => (
              <DestinationRow
                key={destination.id}
                destination={destination}
                currentKeyId={schedule.current_key_id}
              >
                {mayManage && <DestinationMenu workspaceId={workspaceId} destination={destination} />}
              </DestinationRow>
            ))}
          </ul>
          {current && (
            <ScheduleControls
              workspaceId={workspaceId}
              keyId={apiKey.id}
              schedule={schedule}
              mayManage={mayManage}
              isUnclaimed={current.status === "unclaimed"}
            />
          )}
        </>
      )}
    </Card>
  );
}
