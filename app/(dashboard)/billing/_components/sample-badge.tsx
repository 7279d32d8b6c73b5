import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";

export function SampleBadge(): ReactNode {
  return <Badge tone="warning">Sample</Badge>;
}
