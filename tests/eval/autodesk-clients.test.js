// Autodesk's own clients against the simulator: evidence that it speaks their protocol, not ours.
import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { test } from "node:test";
import { AuthenticationClient, ResponseType, Scopes } from "@aps_sdk/authentication";
import { ApsConfiguration, SdkManagerBuilder } from "@aps_sdk/autodesk-sdkmanager";
import { IssuesClient } from "@aps_sdk/construction-issues";
import { DataManagementClient } from "@aps_sdk/data-management";
import { startSimulator } from "../support/simulator.js";

const clientId = "sim-client";
const callback = "http://localhost/auth/callback";

/** Starts the simulator on its sample, and makes clients that are pointed only at it. */
async function connect(t, clientSecret) {
  const config = { clientId, clientSecret, redirectUris: [callback] };
  const simulator = await startSimulator({ config });
  t.after(() => simulator.stop());

  const configuration = new ApsConfiguration({});
  configuration.BaseAddress = simulator.url;
  const sdkManager = SdkManagerBuilder.create().addApsConfiguration(configuration).build();
  const auth = new AuthenticationClient({ sdkManager });
  const data = new DataManagementClient({ sdkManager });
  const issues = new IssuesClient({ sdkManager });
  auth.usersApi.baseAddress = simulator.url;

  // Left alone, each of these calls Autodesk.
  assert.equal(new URL(simulator.url).hostname, "127.0.0.1");
  const files = [data.foldersApi, data.itemsApi, data.commandsApi];
  for (const api of [auth.tokenApi, data.hubsApi, data.projectsApi, issues.issuesapi, ...files]) {
    assert.equal(api.sdkManager.apsConfiguration.baseAddress, simulator.url);
  }
  return { simulator, auth, data, issues, clientSecret };
}

async function signIn({ simulator, auth, clientSecret }, user) {
  const verifier = randomBytes(32).toString("base64url");
  const page = new URL(
    auth.authorize(clientId, ResponseType.Code, callback, [Scopes.DataRead], {
      state: "abc",
      codeChallenge: createHash("sha256").update(verifier).digest("base64url"),
      codeChallengeMethod: "S256",
    }),
  );
  const consent = `${simulator.url}${page.pathname}${page.search}&user=${user}`;
  const response = await fetch(consent, { redirect: "manual" });
  const { searchParams } = new URL(response.headers.get("location"));
  assert.equal(searchParams.get("state"), "abc");
  return auth.getThreeLeggedToken(clientId, searchParams.get("code"), callback, {
    clientSecret,
    code_verifier: verifier,
  });
}

for (const [kind, clientSecret] of [
  ["confidential", "sim-secret"],
  ["public", null],
]) {
  test(`a ${kind} client exchanges a code and can refresh each token once`, async (t) => {
    const acc = await connect(t, clientSecret);
    const first = await signIn(acc, "PRIYA");
    const refresh = () => acc.auth.refreshToken(first.refresh_token, clientId, { clientSecret });

    const second = await refresh();
    assert.notEqual(second.refresh_token, first.refresh_token);
    assert.equal((await acc.auth.getUserInfo(`Bearer ${second.access_token}`)).sub, "PRIYA");
    await assert.rejects(refresh, (error) => error.axiosError.response.status === 400);
  });
}

test("hubs, paged projects and paged issues add up to what the user may see", async (t) => {
  const acc = await connect(t, "sim-secret");
  const accessToken = (await signIn(acc, "PRIYA")).access_token;

  const hubs = await acc.data.getHubs({ accessToken });
  assert.equal(hubs.data.length, 1);
  assert.match(hubs.data[0].attributes.name, /\(sample data\)$/);

  const projects = [];
  for (let pageNumber = 0, more = true; more; pageNumber++) {
    const options = { accessToken, pageNumber, pageLimit: 2 };
    const page = await acc.data.getHubProjects(hubs.data[0].id, options);
    projects.push(...page.data.map((project) => project.id.replace(/^b\./, "")));
    more = Boolean(page.links.next);
  }
  assert.equal(projects.length, 3);

  const visible = await acc.simulator.visible("PRIYA");
  const limit = 10;
  for (const project of projects) {
    const listed = [];
    for (let offset = 0, total = 1; offset < total; offset += limit) {
      const options = { accessToken, limit, offset, sortBy: ["-updatedAt", "displayId"] };
      const page = await acc.issues.getIssues(project, options);
      listed.push(...page.results.map((issue) => issue.id));
      total = page.pagination.totalResults;
    }
    const expected = visible
      .filter((entry) => entry.project === project && entry.module === "issues")
      .map((entry) => entry.item)
      .sort((a, b) => b.updatedAt.localeCompare(a.updatedAt) || a.displayId - b.displayId)
      .map((issue) => issue.id);
    assert.ok(expected.length > limit, "the list spans several pages");
    assert.deepEqual(listed, expected);
  }
});

/** The items in a folder and beneath it, each with its path. Two to a page, to exercise paging. */
async function* walk(data, project, folder, path, accessToken) {
  for (let pageNumber = 0, more = true; more; pageNumber++) {
    const options = { accessToken, pageNumber, pageLimit: 2 };
    const page = await data.getFolderContents(project, folder, options);
    for (const { type, id, attributes } of page.data) {
      if (type === "items") yield { id, path };
      else yield* walk(data, project, id, `${path}/${attributes.name}`, accessToken);
    }
    more = Boolean(page.links.next);
  }
}

async function describeFile(data, project, { id, path }, accessToken) {
  const item = await data.getItem(project, id, { accessToken });
  const extension = {
    type: "commands:autodesk.core:CheckPermission",
    version: "1.0.0",
    data: { requiredActions: ["download"] },
  };
  const command = {
    type: "commands",
    attributes: { extension },
    relationships: { resources: { data: [{ type: "items", id }] } },
  };
  const checked = await data.executeCheckPermissionCommand(project, command, { accessToken });
  const tip = item.included[0].attributes;
  return {
    project: project.replace(/^b\./, ""),
    id,
    name: tip.name,
    folder: path,
    version: tip.versionNumber,
    description: item.data.attributes.extension.data.description ?? null,
    canDownload: checked.attributes.extension.data.permissions[0].permission,
  };
}

for (const user of ["DANA", "TOM"]) {
  test(`walking the folders gives the files that ${user} may see`, async (t) => {
    const acc = await connect(t, "sim-secret");
    await acc.simulator.command(
      { op: "renameFile", id: "hanger-layout", name: "Hangers, revised.pdf" },
      { op: "hideFile", id: "delivery-schedule" },
    );
    const accessToken = (await signIn(acc, user)).access_token;
    const [hub] = (await acc.data.getHubs({ accessToken })).data;

    const found = [];
    for (const { id: project } of (await acc.data.getHubProjects(hub.id, { accessToken })).data) {
      const options = { accessToken, excludeDeleted: true };
      for (const top of (await acc.data.getProjectTopFolders(hub.id, project, options)).data) {
        for await (const file of walk(
          acc.data,
          project,
          top.id,
          top.attributes.name,
          accessToken,
        )) {
          found.push(await describeFile(acc.data, project, file, accessToken));
        }
      }
    }

    const expected = await (await fetch(`${acc.simulator.url}/_sim/files/${user}`)).json();
    for (const file of expected) {
      delete file.attributes;
      delete file.pages;
    }
    const byId = (a, b) => a.id.localeCompare(b.id);
    assert.ok(expected.length > 3);
    assert.deepEqual(found.sort(byId), expected.sort(byId));
  });
}
