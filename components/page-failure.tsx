"use client";

import { TriangleAlert } from "lucide-react";
import { useRouter } from "next/navigation";
import { useTransition, type ReactNode } from "react";
import { Button, ButtonAnchor } from "./ui/button";
import { MonoId } from "./ui/code";
import { EmptyState } from "./ui/empty-state";

export interface PageFailureProps {
  error: Error & { digest?: string };
  reset: () => void;
}

export function PageFailure({ error, reset }: PageFailureProps): ReactNode {
  const router = useRouter();
  const [pending, startTransition] = useTransition();

  function retry(): void {
    startTransition(() => {
      router.refresh();
      reset();
    });
  }

  return (
    <EmptyState
      wholePage
      icon={TriangleAlert}
      title="This page could not be loaded"
      action={
        <>
          <Button variant="primary" pending={pending} onClick={retry}>
            Try again
          </Button>
          <ButtonAnchor href="/">Go to Overview</ButtonAnchor>
        </>
      }
    >
      <p>
        Something went wrong on our side or with your connection. Try again in a moment. Your saved changes
        are safe.
      </p>
      {error.digest && (
        <p className="mt-3">
          If it keeps happening, give support this reference: <MonoId id={error.digest} />
        </p>
      )}
    </EmptyState>
  );
}
