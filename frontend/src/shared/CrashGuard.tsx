import { Button } from "@mantine/core";
import { Component, type ReactNode } from "react";
import { DeadEnd } from "./Notice";

/** React blanks the page on an error that nothing catches. */
export class CrashGuard extends Component<{ children: ReactNode }, { error?: Error }> {
  state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  render() {
    if (!this.state.error) return this.props.children;
    return (
      <DeadEnd title="This screen failed" action={<Button onClick={() => location.reload()}>Reload</Button>}>
        Saved work is safe. {this.state.error.message}
      </DeadEnd>
    );
  }
}
