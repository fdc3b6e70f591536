import type { Api } from "./types";

export const API_ROOT = "/api/v1/";

/** The server refused a request or, with status 0, could not be reached. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly refusal: Api["Refusal"],
  ) {
    super(refusal.detail);
  }

  /** Whether the same request may succeed later. */
  get passing(): boolean {
    return this.status === 0 || this.status >= 500;
  }
}

type Options = { body?: unknown; signal?: AbortSignal; headers?: Record<string, string> };

let onSignedOut = () => {};

export function whenSignedOut(listener: () => void): void {
  onSignedOut = listener;
}

export async function request<T>(method: string, path: string, options: Options = {}): Promise<T> {
  const { body, signal } = options;
  const csrf = document.cookie.match(/(?:^|; )ddp_csrf=([^;]*)/)?.[1] ?? "";
  const isJson = body !== undefined && !(body instanceof FormData);
  const headers = {
    "X-CSRFToken": csrf,
    ...(isJson && { "Content-Type": "application/json" }),
    ...options.headers,
  };
  let response: Response;
  let text: string;
  try {
    const content = isJson ? JSON.stringify(body) : (body as FormData | undefined);
    response = await fetch(API_ROOT + path, { method, headers, signal, body: content });
    text = await response.text();
  } catch {
    throw new ApiError(0, { code: "unreachable", detail: "The server cannot be reached. Is it running?" });
  }
  if (response.ok) return text ? JSON.parse(text) : (undefined as T);
  if (response.status === 401) onSignedOut();
  const isOurs = response.headers.get("Content-Type")?.startsWith("application/json");
  const detail = `The server answered ${response.status} ${response.statusText}.`;
  throw new ApiError(response.status, isOurs ? JSON.parse(text) : { code: "unexpected", detail });
}

export const get = <T>(path: string, signal?: AbortSignal) => request<T>("GET", path, { signal });
export const post = <T>(path: string, body: unknown = {}, signal?: AbortSignal) =>
  request<T>("POST", path, { body, signal });
