import { serverSettings } from "@/lib/base/config/server";
import type { Notification, Prisma, Severity } from "@/lib/base/db/generated/client";
import type { Mode } from "@/lib/base/input/fields";
import { redactSecrets } from "@/lib/base/log/redact";
import type { Fact, Link } from "@/lib/base/mail/mail";
import { plainLine, plainText, webLinks } from "@/lib/base/mail/plain-text";
import { sha256Hex } from "@/lib/base/secrets/digest";
import { newId } from "@/lib/base/secrets/random";
import type { EventType } from "./events";

export const SETTINGS_PATH = "/settings/notifications";

const LIMITS = { title: 250, body: 2000, facts: 30, label: 150, value: 500, links: 10, url: 2000 };

/**
 * A notification, as a feature submits it. Every string is plain text: mail, Slack and the inbox each escape it
 * themselves.
 */
export interface Notice {
  workspaceId: string;
  type: EventType;
  severity: Severity;
  title: string;
  /** Paragraphs are separated by a blank line. */
  body: string;
  facts?: Fact[];
  /** A `url` is an http(s) address or a dashboard path. Any other is left out. */
  links?: Link[];
  /** The dashboard page that deals with it, such as `/keys/key_abc123`. */
  path: string;
  /** The label of the button that opens `path`. */
  action?: string;
  mode?: Mode;
  /** The webhook's `data`. */
  data?: object;
  /** A second notice with the same key in this workspace is dropped, for as long as the first is kept. */
  dedupeKey?: string;
}

/** A stored notification, as shown in mail, Slack and the inbox. */
export interface NoticeView {
  id: string;
  type: EventType;
  severity: Severity;
  mode: Mode | null;
  title: string;
  body: string;
  facts: Fact[];
  links: Link[];
  url: string;
  action: string;
  created_at: string;
}

/** A link that opens `path` in the right workspace, whichever one the browser was last in. */
function dashboardUrl(workspaceId: string, path: string, mode?: Mode | null): string {
  const url = new URL(serverSettings().APP_URL + path);
  url.searchParams.set("workspace", workspaceId);
  if (mode) url.searchParams.set("mode", mode);
  return url.href;
}

function storableJson(value: object): Prisma.InputJsonValue {
  const clean = (_name: string, item: unknown): unknown =>
    typeof item === "string" ? redactSecrets(item).replaceAll("\0", "\uFFFD").toWellFormed() : item;
  return JSON.parse(JSON.stringify(value, clean)) as Prisma.InputJsonValue;
}

/**
 * Truncates and cleans bad text instead of throwing. This runs in the caller's transaction, so an odd file name in a
 * leak alert would otherwise roll back the key's revocation.
 */
export function toNoticeRow(notice: Notice): Prisma.NotificationCreateManyInput {
  const { workspaceId, type, severity, mode, path, action, dedupeKey } = notice;
  const facts = (notice.facts ?? []).slice(0, LIMITS.facts).map(({ label, value }) => ({
    label: plainLine(label, LIMITS.label),
    value: plainLine(value, LIMITS.value),
  }));
  const links = (notice.links ?? []).slice(0, LIMITS.links).map(({ label, url }) => ({
    label: plainLine(label, LIMITS.label),
    url: url.startsWith("/") ? dashboardUrl(workspaceId, url, mode) : url,
  }));
  return {
    id: newId("evt"),
    workspaceId,
    type,
    severity,
    mode,
    path: plainLine(path),
    action: action && plainLine(action, LIMITS.label),
    title: plainLine(notice.title, LIMITS.title),
    body: plainText(notice.body, LIMITS.body),
    facts,
    links: storableJson(webLinks(links).filter(({ url }) => url.length <= LIMITS.url)),
    data: storableJson(notice.data ?? {}),
    dedupeKey: dedupeKey && sha256Hex(dedupeKey),
  };
}

export function toNoticeView(row: Notification): NoticeView {
  return {
    id: row.id,
    type: row.type as EventType,
    severity: row.severity,
    mode: row.mode,
    title: row.title,
    body: row.body,
    facts: row.facts as unknown as Fact[],
    links: row.links as unknown as Link[],
    url: dashboardUrl(row.workspaceId, row.path, row.mode),
    action: row.action ?? "Open in Hypedata",
    created_at: row.createdAt.toISOString(),
  };
}

/** The title where nothing else shows the mode: a subject line, or a Slack message. */
export function headline({ title, mode }: NoticeView): string {
  return mode === "test" ? `[Test] ${title}` : title;
}
