import "./frame.css";
import { Button } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { IconChevronDown } from "@tabler/icons-react";
import { Suspense, useEffect, useState } from "react";
import { Link, Outlet, useParams } from "react-router";
import { AccountMenu } from "../account/AccountMenu";
import { ProjectMenu } from "../projects/ProjectMenu";
import { DeadEnd, Waiting } from "../shared/Notice";
import { ProjectContext, useLive, useProject } from "./context";
import { LiveProject } from "./LiveProject";
import { headerOf } from "./tables";

export function ProjectFrame() {
  const id = useParams().projectId as string;
  return <OpenProject key={id} id={id} />;
}

function OpenProject({ id }: { id: string }) {
  const [opened, setOpened] = useState<LiveProject | Error>();
  useEffect(() => {
    const opening = LiveProject.open(id);
    opening.then(setOpened, setOpened);
    return () =>
      void opening.then(
        (live) => live.close(),
        () => {},
      );
  }, [id]);

  if (!opened) return <Waiting />;
  if (opened instanceof Error) return <DeadEnd title="The project did not open">{opened.message}</DeadEnd>;
  return (
    <ProjectContext value={opened}>
      <Frame />
    </ProjectContext>
  );
}

function Frame() {
  const { id } = useLive();
  const name = useProject((state) => headerOf(state.tables).name);
  const role = useProject((state) => state.role);
  const connection = useProject((state) => state.connection);
  useDocumentTitle(`${name} · DDP Workbench`);

  if (connection === "gone") {
    return (
      <DeadEnd title="This project is closed to you">It was deleted, or you are no longer a member.</DeadEnd>
    );
  }
  return (
    <div className="frame">
      <header className="top-bar">
        <Link to="/" className="home">
          <img src="/static/icon.svg" alt="" width={26} height={26} />
          <span>Projects</span>
        </Link>
        <h1 className="project-name">
          <ProjectMenu project={{ id, name, role }}>
            <Button
              variant="subtle"
              color="gray"
              px={8}
              c="inherit"
              title={name}
              rightSection={<IconChevronDown size={14} />}
            >
              <span className="clipped">{name}</span>
            </Button>
          </ProjectMenu>
        </h1>
        <span style={{ flex: 1 }} />
        <AccountMenu />
      </header>
      {connection === "down" && (
        <div className="banner" role="status">
          The connection is lost, so what you see may be out of date. Reconnecting…
        </div>
      )}
      <Suspense fallback={<Waiting />}>
        <Outlet />
      </Suspense>
    </div>
  );
}
