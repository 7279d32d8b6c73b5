import type { ReactNode } from "react";
import { formatCount } from "@/components/format";
import { ActionButton } from "@/components/forms/action-button";
import { ConfirmDialog } from "@/components/forms/form-dialog";
import { AbsoluteTime, RelativeTime } from "@/components/time/time";
import { Button } from "@/components/ui/button";
import { Card, SettingsRow } from "@/components/ui/card";
import type { ProviderLinkView } from "@/lib/features/accounts/provider-links";
import type { UnusedLinkView } from "@/lib/features/accounts/unused-links";
import { allowProviderAction, cancelLinksAction, unlinkProviderAction } from "../actions";

function MailedLinks({ links }: { links: UnusedLinkView[] }): ReactNode {
  if (links.length === 0) {
    return (
      <SettingsRow
        title="Mailed link"
        description="You can always sign in by email. There are no unused links."
      />
    );
  }
  return (
    <SettingsRow
      title="Mailed link"
      description={
        <>
          {formatCount(links.length, "unused link")} can still sign in to your account:
          <ul className="mt-1 list-disc pl-5">
            {links.map(({ id, ip, created_at, expires_at }) => (
              <li key={id} className="wrap-anywhere">
                Requested <RelativeTime value={created_at} />
                {ip && ` from ${ip}`}, expires <RelativeTime value={expires_at} />
              </li>
            ))}
          </ul>
        </>
      }
    >
      <ActionButton success="Unused links cancelled" action={cancelLinksAction}>
        Cancel unused links
      </ActionButton>
    </SettingsRow>
  );
}

function ProviderRow({ link }: { link: ProviderLinkView }): ReactNode {
  const { provider, account_id: accountId, provider_name: name, label, unlinked_at: unlinkedAt } = link;
  const title = <span className="wrap-anywhere">{label ? `${name} (${label})` : name}</span>;
  if (unlinkedAt) {
    return (
      <SettingsRow
        title={title}
        description={
          <>
            Unlinked <AbsoluteTime value={unlinkedAt} format="date" />. This account cannot sign in as you.
          </>
        }
      >
        <ActionButton
          aria-label={`Allow again: ${name}`}
          success={`Your next sign-in with ${name} links it again`}
          action={allowProviderAction.bind(null, provider, accountId)}
        >
          Allow again
        </ActionButton>
      </SettingsRow>
    );
  }
  return (
    <SettingsRow
      title={title}
      description={
        <>
          Linked <AbsoluteTime value={link.linked_at} format="date" />. It signs you in for as long as {name}{" "}
          verifies your address.
        </>
      }
    >
      <ConfirmDialog
        trigger={
          <Button variant="danger-outline" aria-label={`Unlink ${name}`}>
            Unlink
          </Button>
        }
        title={`Unlink ${name}?`}
        description={`This ${name} account will no longer sign in as you, and other devices that used it are signed out. You can still sign in by email.`}
        submitLabel="Unlink"
        success={`${name} unlinked`}
        action={unlinkProviderAction.bind(null, provider, accountId)}
      />
    </SettingsRow>
  );
}

interface SignInMethodsProps {
  providers: ProviderLinkView[];
  unusedLinks: UnusedLinkView[];
}

export function SignInMethodsCard({ providers, unusedLinks }: SignInMethodsProps): ReactNode {
  return (
    <Card title="Sign-in methods" flush>
      <MailedLinks links={unusedLinks} />
      {providers.map((link) => (
        <ProviderRow key={`${link.provider} ${link.account_id}`} link={link} />
      ))}
    </Card>
  );
}
