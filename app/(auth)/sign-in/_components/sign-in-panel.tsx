"use client";

import { MailCheck, SquareTerminal } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { Form, SubmitButton } from "@/components/forms/form";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import type { SentLink } from "@/lib/features/accounts/send-login-link";
import { Panel, Strong } from "../../_components/panel";
import { sendLinkAction } from "../actions";

interface SignInPanelProps {
  title: string;
  description: ReactNode;
  next: string;
  email?: string;
  /** Who may create an account. An invited person always may. */
  signUp?: string;
  /** Shown above the form. */
  children?: ReactNode;
}

function LinkSent({ link, onBack }: { link: SentLink; onBack: () => void }): ReactNode {
  const address = <Strong>{link.email}</Strong>;
  return (
    <div role="status">
      <Panel
        icon={link.printed ? SquareTerminal : MailCheck}
        title={link.printed ? "Check the terminal" : "Check your mail"}
        description={
          <>
            {link.printed ? (
              <>No mail server is set up, so the link for {address} was printed where Hypedata is running.</>
            ) : (
              <>We sent a sign-in link to {address}.</>
            )}{" "}
            It can be used once and expires in {link.minutes} minutes.
          </>
        }
      >
        <Button size="lg" className="w-full" onClick={onBack}>
          Send another link
        </Button>
      </Panel>
    </div>
  );
}

export function SignInPanel({
  title,
  description,
  next,
  email,
  signUp = "Signing in creates your account.",
  children,
}: SignInPanelProps): ReactNode {
  const [sent, setSent] = useState<SentLink | null>(null);
  const [address, setAddress] = useState(email);
  if (sent) return <LinkSent link={sent} onBack={() => setSent(null)} />;
  return (
    <Panel title={title} description={description} footer={`New here? ${signUp}`}>
      {children}
      <Form
        action={(form) => sendLinkAction(next, form)}
        onSuccess={(link) => {
          setSent(link);
          setAddress(link.email);
        }}
      >
        <Field name="email" label="Email address">
          <Input
            type="email"
            required
            autoFocus
            autoComplete="email"
            placeholder="you@example.com"
            defaultValue={address}
            className="h-10"
          />
        </Field>
        <SubmitButton size="lg" className="w-full">
          Email me a sign-in link
        </SubmitButton>
      </Form>
    </Panel>
  );
}
