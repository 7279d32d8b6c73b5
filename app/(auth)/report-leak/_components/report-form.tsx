"use client";

import { ShieldAlert, ShieldCheck } from "lucide-react";
import { useState, type ReactNode } from "react";
import { Field } from "@/components/forms/field";
import { Form, SubmitButton } from "@/components/forms/form";
import { Input, Textarea } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";
import { Code } from "@/components/ui/code";
import { Panel } from "../../_components/panel";
import { reportLeakAction } from "../actions";

export function ReportForm(): ReactNode {
  const [sent, setSent] = useState(false);
  if (sent) {
    return (
      <Panel
        icon={ShieldCheck}
        title="Thank you"
        description={
          <span role="status">
            We have your report. If a key in it still works, we are alerting its owners. For security reasons,
            we cannot tell you whether it works.
          </span>
        }
      >
        <Button autoFocus size="lg" className="w-full" onClick={() => setSent(false)}>
          Report another key
        </Button>
      </Panel>
    );
  }
  return (
    <Panel
      icon={ShieldAlert}
      title="Report a leaked key"
      description="Found a Hypedata API key where it should not be? We alert its owners and, unless they have turned that off, revoke it."
      footer={
        <>
          Programs can send <Code>POST /v1/leaks/report</Code>.
        </>
      }
    >
      <Form action={reportLeakAction} onSuccess={() => setSent(true)}>
        <Field
          name="tokens"
          label="Keys"
          hint="Paste the keys, or the text around them. The text is not stored."
        >
          <Textarea
            rows={4}
            placeholder="hd_live_…"
            autoComplete="off"
            spellCheck={false}
            className="font-mono"
          />
        </Field>
        <Field
          name="url"
          label="Where you found them"
          optional
          hint="A web address, which the owners will see."
        >
          <Input inputMode="url" placeholder="https://" autoComplete="off" />
        </Field>
        <SubmitButton size="lg" className="w-full">
          Send report
        </SubmitButton>
      </Form>
    </Panel>
  );
}
