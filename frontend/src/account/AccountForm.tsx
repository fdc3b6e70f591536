import { Button, Center, Group, Paper, PasswordInput, Stack, Text, TextInput, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";

export function Doorway({ title, children }: { title: string; children: ReactNode }) {
  useDocumentTitle(`${title} · DDP Workbench`);
  return (
    <Center component="main" mih="90dvh" p="md">
      <Paper withBorder p="xl" w={400} maw="100%">
        <Stack>
          <Group gap="xs">
            <img src="/static/icon.svg" alt="" width={26} height={26} />
            <Text fw={600}>DDP Workbench</Text>
          </Group>
          <Title order={1} size="h3" className="prose">
            {title}
          </Title>
          {children}
        </Stack>
      </Paper>
    </Center>
  );
}

type Props = { isNew?: boolean; action: string; submit: (fields: object) => Promise<unknown> };

export function AccountForm({ isNew = false, action, submit }: Props) {
  const sending = useMutation({ mutationFn: submit, meta: { showsOwnError: true } });
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        sending.mutate(Object.fromEntries(new FormData(event.currentTarget)));
      }}
    >
      <Stack gap="sm">
        {isNew && (
          <TextInput name="name" label="Your name" description="As colleagues will see it" autoFocus />
        )}
        <TextInput
          name="username"
          label="Username"
          autoComplete="username"
          autoCapitalize="none"
          required
          withAsterisk={false}
          autoFocus={!isNew}
        />
        <PasswordInput
          name="password"
          label="Password"
          description={isNew && "At least 8 characters"}
          autoComplete={isNew ? "new-password" : "current-password"}
          visibilityToggleButtonProps={{ "aria-label": "Show what you typed" }}
          required
          withAsterisk={false}
        />
        {sending.error && (
          <Text role="alert" size="sm" c="var(--mantine-color-error)" className="prose">
            {sending.error.message}
          </Text>
        )}
        <Button type="submit" loading={sending.isPending} mt={4}>
          {action}
        </Button>
      </Stack>
    </form>
  );
}
