import { Monitor, Smartphone } from "lucide-react";
import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { RelativeTime } from "@/components/time/time";
import { Badge } from "@/components/ui/badge";
import { Card } from "@/components/ui/card";
import { Table, type Column } from "@/components/ui/table";
import type { DeviceView } from "@/lib/features/accounts/devices";
import { signOutDeviceAction, signOutOtherDevicesAction } from "../actions";

const COLUMNS: Column<DeviceView>[] = [
  {
    header: "Device",
    grow: true,
    cell: ({ name, is_mobile }) => {
      const Icon = is_mobile ? Smartphone : Monitor;
      return (
        <span className="flex items-center gap-2">
          <Icon className="text-muted size-4 shrink-0" />
          <span className="truncate font-medium">{name}</span>
        </span>
      );
    },
  },
  { header: "Address", hideBelow: "sm", className: "text-muted font-mono text-xs", cell: ({ ip }) => ip },
  {
    header: "Signed in",
    hideBelow: "md",
    className: "text-muted",
    cell: (row) => <RelativeTime value={row.signed_in_at} />,
  },
  {
    header: "Last seen",
    hideBelow: "sm",
    className: "text-muted",
    cell: (row) => <RelativeTime value={row.last_seen_at} />,
  },
  {
    header: "Actions",
    hideHeader: true,
    align: "right",
    cell: ({ id, name, is_current }) =>
      is_current ? (
        <Badge tone="accent">This device</Badge>
      ) : (
        <ActionButton
          size="sm"
          className="-my-1"
          aria-label={`Sign out ${name}`}
          success="Device signed out"
          action={signOutDeviceAction.bind(null, id)}
        >
          Sign out
        </ActionButton>
      ),
  },
];

export function DevicesCard({ devices }: { devices: DeviceView[] }): ReactNode {
  return (
    <Card
      title="Signed-in devices"
      description="Sign out any device that you do not recognize."
      actions={
        devices.length > 1 && (
          <ActionButton success="Other devices signed out" action={signOutOtherDevicesAction}>
            Sign out all others
          </ActionButton>
        )
      }
      flush
    >
      <Table label="Signed-in devices" columns={COLUMNS} rows={devices} rowKey={({ id }) => id} />
    </Card>
  );
}
