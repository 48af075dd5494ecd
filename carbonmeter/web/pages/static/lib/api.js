import { hasUnsavedWork, withQuery } from "./navigation.js";

const ROOT = "/api/v1";

export class ApiError extends Error {
  constructor(status, { message = "", details = [], ...more }) {
    super(message);
    Object.assign(this, { ...more, status, details });
  }

  /** Whether trying again later may well work. */
  get passing() {
    return [0, 502, 503, 504].includes(this.status);
  }
}

export const sitePath = (...parts) => `/sites/${parts.map(encodeURIComponent).join("/")}`;
export const apiAddress = (path, query) => withQuery(ROOT + path, query);

export async function request(method, address, body) {
  const json = body !== undefined && !(body instanceof FormData);
  const options = json
    ? { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } }
    : { body };
  let response;
  try {
    response = await fetch(address, { method, ...options });
  } catch {
    throw new ApiError(0, { code: "unreachable" });
  }
  if (response.ok) return response;
  const busy = hasUnsavedWork() || document.querySelector("dialog[open]");
  if (response.status === 401 && location.pathname !== "/login" && !busy) {
    location.assign(withQuery("/login", { next: location.pathname + location.search }));
  }
  const answer = await response.json().catch(() => ({}));
  throw new ApiError(
    response.status,
    answer.error ?? { code: "unreachable", message: response.statusText },
  );
}

async function send(method, path, body, query) {
  const response = await request(method, apiAddress(path, query), body);
  return response.status === 204 ? null : response.json();
}

export const api = {
  send,
  get: (path, query) => send("GET", path, undefined, query),
  post: (path, body, query) => send("POST", path, body, query),
};
