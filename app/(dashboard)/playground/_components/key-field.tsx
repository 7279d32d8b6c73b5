"use client";

import type { ReactNode } from "react";
import { ActionButton } from "@/components/forms/action-button";
import { Field } from "@/components/forms/field";
import { Input } from "@/components/forms/inputs";
import { createPlaygroundKeyAction } from "../actions";

export interface KeyMaker {
  workspaceId: string;
  mayCreateKey: boolean;
}

function hintFor(key: string): ReactNode {
  if (key.startsWith("hd_live_"))
    return (
      <span className="text-warning font-medium">
        A live key: requests spend credits and change real data.
      </span>
    );
  if (key.startsWith("hd_test_")) return "A test key: requests return sample data and cost nothing.";
  return "The key is not saved. It is cleared when you leave this page.";
}

/** The key alone, out of a pasted header or line of `.env`. */
function keyWithin(pasted: string): string {
  return /hd_(live|test)_[\w-]+/.exec(pasted)?.[0] ?? pasted.replace(/[^!-~]/g, "");
}

export function KeyField({
  workspaceId,
  mayCreateKey,
  value,
  onChange,
}: KeyMaker & { value: string; onChange: (key: string) => void }): ReactNode {
  return (
    <Field name="key" label="API key" hint={hintFor(value)}>
      <div className="flex gap-2">
        {/* Masked text rather than a password, which a browser would offer to store. */}
        <Input
          placeholder="Paste a key"
          spellCheck={false}
          autoCapitalize="none"
          className={value && "font-mono [-webkit-text-security:disc]"}
          value={value}
          onChange={(event) => onChange(keyWithin(event.target.value))}
        />
        {mayCreateKey && (
          <ActionButton
            action={() => createPlaygroundKeyAction(workspaceId)}
            success="Created a test key that lasts an hour"
            onSuccess={({ secret }) => onChange(secret)}
          >
            Create a test key
          </ActionButton>
        )}
      </div>
    </Field>
  );
}
