"use client";

import { useState, type ReactNode } from "react";
import { CodeField } from "@/components/account/code-field";
import { RecoveryCodes } from "@/components/account/recovery-codes";
import { FormDialog } from "@/components/forms/form-dialog";
import { Button } from "@/components/ui/button";
import { Dialog, DialogClose, DialogFooter } from "@/components/ui/dialog";
import { replaceRecoveryCodesAction } from "../actions";

export function ReplaceCodes(): ReactNode {
  const [codes, setCodes] = useState<string[] | null>(null);
  return (
    <>
      <FormDialog
        trigger={<Button>Replace codes</Button>}
        title="Replace your recovery codes"
        description="The ones you have now will stop working."
        submitLabel="Make new codes"
        action={replaceRecoveryCodesAction}
        onSuccess={setCodes}
      >
        <CodeField />
      </FormDialog>
      {codes && (
        <Dialog
          open
          onOpenChange={() => setCodes(null)}
          title="Save your recovery codes"
          description="Each code can be used once to sign in. You will not see them again."
        >
          <RecoveryCodes codes={codes} />
          <DialogFooter>
            <DialogClose variant="primary">I have saved them</DialogClose>
          </DialogFooter>
        </Dialog>
      )}
    </>
  );
}
