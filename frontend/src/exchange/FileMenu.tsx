import { Button, Group, Menu, Stack, Text } from "@mantine/core";
import { modals } from "@mantine/modals";
import { useMutation } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { useNavigate } from "react-router";
import { outlineOf } from "../model/outline";
import { useCanEdit, useLive } from "../project/context";
import { ordered } from "../project/tables";
import { Choice } from "../shared/Choice";
import { download, upload } from "./transfer";

const EXPORTS = [
  ["workbook/", "Workbook", "The whole model, to edit in Excel and import again"],
  ["worksheet/", "FMECA worksheet", "A row for each risk and objective, as xlsx"],
  ["worksheet/?type=csv", "FMECA worksheet as CSV", ""],
  ["open-psa/", "Open-PSA", "The trees under the plan, without objectives or mitigations"],
  ["model/", "Model file", "For scripts and version control"],
];

function Entry({ title, about, onClick }: { title?: string; about?: string; onClick: () => void }) {
  return (
    <Menu.Item onClick={onClick}>
      {title}
      <Text size="xs" c="dimmed">
        {about}
      </Text>
    </Menu.Item>
  );
}

export function FileMenu() {
  const live = useLive();
  const navigate = useNavigate();
  const picker = useRef<HTMLInputElement>(null);
  const uploading = useMutation({
    mutationFn: (files: File[]) => upload(files, live.id),
    onSuccess: (to) => navigate(to),
  });

  function report() {
    const { risks, objectives, mitigations } = live.state.tables;
    const lines = outlineOf([...ordered(risks), ...ordered(objectives), ...ordered(mitigations)]);
    const folders = lines.flatMap(({ item, folder }) => (item ? [] : folder));
    modals.open({
      title: "Report for a review board",
      children: <ReportForm path={live.path} folders={folders} />,
    });
  }

  return (
    <>
      <Menu position="bottom-end" width={320}>
        <Menu.Target>
          <Button size="xs" variant="default" className="files" loading={uploading.isPending}>
            Files
          </Button>
        </Menu.Target>
        <Menu.Dropdown>
          {useCanEdit() && (
            <Entry
              title="Import…"
              about="A worksheet, a workbook, a model file or Open-PSA. You see the differences first"
              onClick={() => picker.current?.click()}
            />
          )}
          <Menu.Label>Download</Menu.Label>
          <Entry title="Report…" about="For a review board, ready to print" onClick={report} />
          {EXPORTS.map(([route, title, about]) => (
            <Entry key={route} {...{ title, about }} onClick={() => download(live.path + route)} />
          ))}
        </Menu.Dropdown>
      </Menu>
      <input
        ref={picker}
        type="file"
        hidden
        multiple
        aria-label="File to import"
        onChange={({ currentTarget }) => {
          if (currentTarget.files?.length) uploading.mutate([...currentTarget.files]);
          // So that the same file, once mended, can be chosen again.
          currentTarget.value = "";
        }}
      />
    </>
  );
}

function ReportForm({ path, folders }: { path: string; folders: string[] }) {
  const [folder, setFolder] = useState("");
  const choices = [
    { value: "", label: "The whole project" },
    ...folders.map((value) => ({ value, label: value })),
  ];
  return (
    <Stack gap="sm">
      <Text size="sm">
        One HTML file that needs no network. It shows the plan, not a private what-if. For a PDF, open it and
        print it.
      </Text>
      <Choice size="sm" label="Covering" of={choices} value={folder} onChange={setFolder} />
      <Group justify="end">
        <Button
          data-autofocus
          onClick={() => {
            modals.closeAll();
            download(`${path}report/?${new URLSearchParams({ folder })}`);
          }}
        >
          Download
        </Button>
      </Group>
    </Stack>
  );
}
