import { Text } from "@mantine/core";
import { Navigate, useLocation, useNavigate } from "react-router";
import { post } from "../api/client";
import type { Api, Project } from "../api/types";
import { Waiting } from "../shared/Notice";
import { AccountForm, Doorway } from "./AccountForm";
import { setUser, useSession } from "./session";
import { WaysIn } from "./WaysIn";

export function SetupPage() {
  const { data: session, isPending } = useSession();
  // The secret is in the fragment, which browsers never send, so no log holds it.
  const token = useLocation().hash.slice(1);
  const navigate = useNavigate();

  async function setUp(fields: object) {
    const user = await post<Api["Person"]>("setup/", { ...fields, token });
    const example = await post<Project>("projects/", { example: "lander" });
    setUser(user);
    navigate(`/projects/${example.id}`, { replace: true });
  }

  if (isPending) return <Waiting />;
  if (!session?.needs_setup || !token) return <Navigate to="/" replace />;
  return (
    <Doorway title="Make the first account">
      <Text size="sm" c="dimmed">
        It lives on this server only, and is its administrator.
      </Text>
      <WaysIn link={{ setup: token }}>
        <AccountForm isNew action="Create account" submit={setUp} />
      </WaysIn>
    </Doorway>
  );
}
