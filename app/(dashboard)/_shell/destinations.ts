import {
  Activity,
  BookOpen,
  Braces,
  ChartColumn,
  CreditCard,
  House,
  KeyRound,
  Layers,
  ScrollText,
  Settings,
  ShieldAlert,
  SquareTerminal,
  type LucideIcon,
} from "lucide-react";

export interface Destination {
  href: string;
  label: string;
  icon: LucideIcon;
  /** Other words that find it in the command palette. */
  keywords?: string;
}

export const SECTIONS: Destination[] = [
  { href: "/", label: "Overview", icon: House, keywords: "home health" },
  { href: "/keys", label: "Keys", icon: KeyRound, keywords: "api tokens secrets rotate revoke" },
  { href: "/usage", label: "Usage", icon: ChartColumn, keywords: "charts spend export" },
  { href: "/requests", label: "Requests", icon: Activity, keywords: "logs traces errors" },
  { href: "/jobs", label: "Jobs", icon: Layers, keywords: "batches streams" },
  { href: "/leaks", label: "Leaks", icon: ShieldAlert, keywords: "exposed scanning" },
  { href: "/billing", label: "Billing", icon: CreditCard, keywords: "plan invoices credits balance top up" },
  { href: "/audit-log", label: "Audit log", icon: ScrollText, keywords: "history changes" },
  { href: "/settings", label: "Settings", icon: Settings, keywords: "workspace general" },
];

export const TOOLS: Destination[] = [
  { href: "/playground", label: "Playground", icon: SquareTerminal, keywords: "try" },
  { href: "/docs", label: "Docs", icon: BookOpen, keywords: "help manual guide" },
  { href: "/reference", label: "API reference", icon: Braces, keywords: "docs openapi" },
];
