import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { configuredProviderIds, providerName } from "@/lib/features/accounts/sign-in-methods";
import { signInWithAction } from "../actions";

export function ProviderButtons({ next }: { next: string }): ReactNode {
  const providers = configuredProviderIds();
  if (providers.length === 0) return null;
  return (
    <>
      <div className="grid gap-2">
        {providers.map((provider) => (
          <ActionButton key={provider} size="lg" action={signInWithAction.bind(null, provider, next)}>
            Continue with {providerName(provider)}
          </ActionButton>
        ))}
      </div>
      <p className="text-muted flex items-center gap-3 text-xs before:flex-1 before:border-t after:flex-1 after:border-t">
        or
      </p>
    </>
  );
}
