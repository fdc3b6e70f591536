import { Alert, Button, Group, QRCode, Stack, Text, TextInput } from "@mantine/core";
import { useMutation, useQuery } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { get, post, request } from "../api/client";
import type { Api } from "../api/types";
import { useLive } from "../project/context";
import { Choice } from "../shared/Choice";
import { moment } from "../shared/format";
import { showDone } from "../shared/notify";

const ROLES = [
  { value: "editor", label: "editors" },
  { value: "viewer", label: "viewers" },
];
const DURATIONS = [
  { value: "1", label: "an hour" },
  { value: "24", label: "a day" },
  { value: "168", label: "a week" },
  { value: "720", label: "30 days" },
];

export function Invitations() {
  const path = `${useLive().path}invitations/`;
  const [role, setRole] = useState("editor");
  const [hours, setHours] = useState("24");
  const { data, refetch } = useQuery({ queryKey: [path], queryFn: () => get<Api["InvitationBody"][]>(path) });
  const onSuccess = () => refetch();
  const invite = useMutation({ mutationFn: () => post(path, { role, hours: Number(hours) }), onSuccess });
  const revoke = useMutation({ mutationFn: (id: string) => request("DELETE", `${path}${id}/`), onSuccess });
  return (
    <>
      <Group gap="xs" align="end">
        <Choice label="Invite" of={ROLES} value={role} onChange={setRole} />
        <Choice label="The link works for" of={DURATIONS} value={hours} onChange={setHours} />
        <Button size="xs" loading={invite.isPending} onClick={() => invite.mutate()} data-autofocus>
          Make a link
        </Button>
      </Group>
      {data?.map((invitation) => (
        <SharedLink key={invitation.id} link={invitation.link} onRevoke={() => revoke.mutate(invitation.id)}>
          {`Anyone with this link can join as ${invitation.role === "editor" ? "an editor" : "a viewer"} until ${moment(invitation.expires_at)}.`}
        </SharedLink>
      ))}
    </>
  );
}

function SharedLink({ link, onRevoke, children }: { link: string; onRevoke: () => void; children: string }) {
  const field = useRef<HTMLInputElement>(null);
  const [large, setLarge] = useState(false);
  function copy() {
    field.current?.select();
    // `navigator.clipboard` is missing over plain HTTP.
    if (document.execCommand("copy")) showDone("Copied the link.");
  }
  return (
    <Group align="start" justify="center">
      <button
        type="button"
        className="bare"
        title="Change the size"
        onClick={() => setLarge(!large)}
        style={{ background: "#fff", lineHeight: 0 }}
      >
        <QRCode value={link} size={large ? 520 : 200} aria-label="QR code of the link" />
      </button>
      <Stack gap="xs" flex={1} miw={240}>
        <Text size="sm">{children}</Text>
        <TextInput ref={field} size="xs" aria-label="Invitation link" readOnly value={link} />
        <Group gap="xs">
          <Button size="xs" variant="default" onClick={copy}>
            Copy link
          </Button>
          <Button size="xs" variant="default" onClick={onRevoke}>
            Revoke
          </Button>
        </Group>
        {["localhost", "127.0.0.1", "[::1]"].includes(new URL(link).hostname) && (
          <Alert color="yellow" p="xs">
            This address works on this computer only. For a room, start the server with{" "}
            <code>make run HOST=0.0.0.0</code> and open this page by the computer's network name.
          </Alert>
        )}
      </Stack>
    </Group>
  );
}
