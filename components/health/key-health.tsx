import type { ReactNode } from "react";
import type { Actor } from "@/lib/base/access/actor";
import { getKeyHealth } from "@/lib/features/key-health/read-key-health";
import { listFiringAlerts } from "@/lib/features/monitors/alerts";
import { Card } from "../ui/card";
import { AlertRow } from "./alert-row";
import { AttentionList } from "./attention-row";
import { FindingRow } from "./finding-row";

/** One key's firing monitors and findings. A healthy key shows nothing. */
export async function KeyHealth({ actor, keyId }: { actor: Actor; keyId: string }): Promise<ReactNode> {
  const [alerts, findings] = await Promise.all([listFiringAlerts(actor, keyId), getKeyHealth(actor, keyId)]);
  if (alerts.length + findings.length === 0) return null;
  return (
    <Card title="Key health" flush>
      <AttentionList label="Key health">
        {alerts.map((alert) => (
          <AlertRow key={alert.id} actor={actor} alert={alert} onKeyPage />
        ))}
        {findings.map((finding) => (
          <FindingRow key={finding.kind} actor={actor} finding={finding} onKeyPage />
        ))}
      </AttentionList>
    </Card>
  );
}
