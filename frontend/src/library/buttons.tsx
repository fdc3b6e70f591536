import { Button } from "@mantine/core";
import { type ComponentProps, lazy, type ReactNode, Suspense, useState } from "react";
import type { Api } from "../api/types";
import { useCanEdit } from "../project/context";

const CopyDialog = lazy(() => import("./CopyDialog"));
const ModesDialog = lazy(() => import("./ModesDialog"));

function Opener({ label, dialog }: { label: string; dialog: (close: () => void) => ReactNode }) {
  const [isOpen, setOpen] = useState(false);
  if (!useCanEdit()) return null;
  return (
    <>
      <Button size="xs" variant="default" flex="none" onClick={() => setOpen(true)}>
        {label}
      </Button>
      <Suspense>{isOpen && dialog(() => setOpen(false))}</Suspense>
    </>
  );
}

export function CopyButton(props: Omit<ComponentProps<typeof CopyDialog>, "onClose">) {
  return <Opener label="Copy from…" dialog={(close) => <CopyDialog {...props} onClose={close} />} />;
}

export function ModesButton({ item }: { item: Api["Function"] }) {
  return <Opener label="Failure modes…" dialog={(close) => <ModesDialog item={item} onClose={close} />} />;
}
