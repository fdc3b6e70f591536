import { createStore, type StoreApi } from "zustand";
import { ApiError, get, post } from "../api/client";
import type { Api, Change, Edit, Project } from "../api/types";
import { Socket } from "./socket";
import { type Tables, tablesOf, withDeltas } from "./tables";

export type ProjectState = {
  role: Project["role"];
  revision: number;
  tables: Tables;
  /** The latest result of the plan, which may be of an earlier revision. */
  result: Api["PlanResult"] | null;
  resultRevision: number;
  /** Why the model has no result. */
  failure: string | null;
  connection: "connecting" | "live" | "down" | "gone";
};

type Message =
  | { type: "status"; revision: number; result_revision: number; role: Project["role"] }
  | ({ type: "change" } & Change)
  | { type: "result"; revision: number; result: Api["PlanResult"] | null };

const PAGE = 200;

/** Keeps a copy of one project in step with the server, by revision. */
export class LiveProject {
  readonly store: StoreApi<ProjectState>;
  readonly path: string;
  private readonly socket: Socket<Message>;
  private catchingUp = Promise.resolve();

  static async open(id: string): Promise<LiveProject> {
    const path = `projects/${encodeURIComponent(id)}/`;
    const [project, snapshot] = await Promise.all([
      get<Project>(path),
      get<Api["SnapshotBody"]>(`${path}snapshot/`),
    ]);
    return new LiveProject(project.id, project.role, snapshot);
  }

  private constructor(
    readonly id: string,
    role: Project["role"],
    snapshot: Api["SnapshotBody"],
  ) {
    this.path = `projects/${id}/`;
    this.store = createStore<ProjectState>(() => ({
      role,
      revision: snapshot.revision,
      tables: tablesOf(snapshot),
      result: null,
      resultRevision: 0,
      failure: null,
      connection: "connecting",
    }));
    this.socket = new Socket(`/ws/${this.path}`, { onMessage: this.receive, onDown: this.checkAccess });
    this.fetchResult();
  }

  get state(): ProjectState {
    return this.store.getState();
  }

  close(): void {
    this.socket.close();
  }

  async edit(edits: Edit[], label = ""): Promise<void> {
    const outcome = await post<Api["Outcome"]>(`${this.path}changes/`, { edits, label });
    if (outcome.change) this.apply(outcome.change);
    await this.catchUpTo(outcome.revision);
  }

  private receive = (message: Message) => {
    if (message.type === "status") {
      this.store.setState({ connection: "live", role: message.role });
      this.catchUpTo(message.revision);
      if (message.result_revision > this.state.resultRevision) this.fetchResult();
    } else if (message.type === "change") {
      this.apply(message);
      this.catchUpTo(message.revision);
    } else if (message.result) {
      this.setResult(message.revision, message.result, null);
    } else {
      this.fetchResult();
    }
  };

  private apply({ revision, deltas }: Change): boolean {
    if (deltas && revision === this.state.revision + 1) {
      this.store.setState({ revision, tables: withDeltas(this.state.tables, deltas) });
    }
    return revision <= this.state.revision;
  }

  private catchUpTo(target: number): Promise<void> {
    if (target <= this.state.revision) return Promise.resolve();
    // A failure is left for the next status message to set right.
    this.catchingUp = this.catchingUp.then(() => this.fetchChanges(target)).catch(() => {});
    return this.catchingUp;
  }

  private async fetchChanges(target: number): Promise<void> {
    const behind = target - this.state.revision;
    if (behind <= 0) return;
    if (behind <= PAGE) {
      const changes = await get<Change[]>(`${this.path}changes/?after=${this.state.revision}&limit=${PAGE}`);
      if (changes.every((change) => this.apply(change))) return;
    }
    const snapshot = await get<Api["SnapshotBody"]>(`${this.path}snapshot/`);
    if (snapshot.revision > this.state.revision) {
      this.store.setState({ revision: snapshot.revision, tables: tablesOf(snapshot) });
    }
  }

  private async fetchResult(): Promise<void> {
    try {
      const result = await get<Api["PlanResult"]>(`${this.path}result/`);
      this.setResult(result.revision, result, null);
    } catch (error) {
      if (error instanceof ApiError && "revision" in error.refusal) {
        this.setResult(error.refusal.revision as number, null, error.message);
      }
    }
  }

  private setResult(resultRevision: number, result: ProjectState["result"], failure: string | null): void {
    if (resultRevision > this.state.resultRevision) this.store.setState({ resultRevision, result, failure });
  }

  /** A browser does not say why a socket was refused, so ask over HTTP. */
  private checkAccess = () => {
    this.store.setState({ connection: "down" });
    get(this.path).catch((error: ApiError) => {
      if (error.status !== 404) return;
      this.close();
      this.store.setState({ connection: "gone" });
    });
  };
}
