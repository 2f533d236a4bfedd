// Calls the API with the token of this tab.
import { tell } from "./dom.js";
import { forPage } from "./wording.js";

const ROLES = ["read", "write", "factor-admin"];
export const session = { about: null, refresh() {} };
export const may = (role) => ROLES.indexOf(session.about.role) >= ROLES.indexOf(role);

export function call(method, path, body, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest(), token = sessionStorage.getItem("token");
    request.open(method, `/api${path}`);
    request.responseType = "json";
    if (token) request.setRequestHeader("Authorization", `Bearer ${token.replace(/[^ -~]/g, "?")}`);
    if (onProgress) request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onerror = () => reject(new Error("The server does not answer. Its jobs go on when it is back."));
    request.onload = () => {
      const { status, response } = request;
      if (status < 300) resolve(response);
      else reject(Object.assign(new Error(forPage(response?.detail ?? `The server answered with ${status}.`)), { status }));
    };
    const isJson = body && !(body instanceof FormData);
    if (isJson) request.setRequestHeader("Content-Type", "application/json");
    request.send(isJson ? JSON.stringify(body) : body);
  });
}

export const get = (path, query) => call("GET", query ? `${path}?${new URLSearchParams(query)}` : path);

export async function change(method, path, body) {
  const answer = await call(method, path, body);
  await session.refresh();
  return answer;
}

// Sends a form, and leaves the screen as it is.
export async function send(path, fields, showsProgress = false) {
  const form = new FormData(), most = session.about.max_upload_mb;
  for (const [name, values] of Object.entries(fields)) [values].flat().forEach((each) => form.append(name, each));
  const files = [...form.values()].filter((each) => each instanceof File);
  const what = files.length > 1 ? `${files.length} files` : files[0]?.name;
  if (files.reduce((bytes, file) => bytes + file.size, 0) > most * 1e6) {
    throw new Error(files.length > 1 ? `These ${what} are together over the limit of ${most} MB. Zip them, or add a few at a time.` : `${what} is over the limit of ${most} MB. Zip it, or export it in parts.`);
  }
  if (!(showsProgress && files.length)) return call("POST", path, form);
  return call("POST", path, form, (share) => tell(`Sending ${what}: ${Math.round(100 * share)} %`));
}

export async function post(path, fields, onSent = () => {}) {
  const answer = await send(path, fields, true);
  onSent(answer);
  tell("");
  await session.refresh();
  return answer;
}
