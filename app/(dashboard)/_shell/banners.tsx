import { FlaskConical, Sparkles } from "lucide-react";
import type { ReactNode } from "react";
import { cn } from "@/components/ui/cn";
import { TONES, type Tone } from "@/components/ui/tones";
import type { Mode } from "@/lib/base/input/fields";

interface BannerProps {
  tone: Tone;
  icon: ReactNode;
  title: string;
  children: string;
}

function Banner({ tone, icon, title, children }: BannerProps): ReactNode {
  return (
    <p
      className={cn(
        "flex h-7 items-center justify-center gap-2 border-t border-current/20 px-4 text-xs [&_svg]:size-3.5",
        TONES[tone],
      )}
    >
      {icon}
      <strong className="font-semibold">{title}</strong>
      <span className="max-md:hidden">{children}</span>
    </p>
  );
}

export function Banners({ mode, isSample }: { mode: Mode; isSample: boolean }): ReactNode {
  return (
    <>
      {isSample && (
        <Banner tone="accent" icon={<Sparkles />} title="Sample data">
          This workspace was generated to show the product. Change anything you like.
        </Banner>
      )}
      {mode === "test" && (
        <Banner tone="warning" icon={<FlaskConical />} title="Test mode">
          You are seeing test keys and their traffic. They return sample data and cost no credits.
        </Banner>
      )}
    </>
  );
}
