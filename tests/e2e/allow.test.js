// Input that says who may see it is honoured or refused, in any format.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { NativeOrg, jsonLines } from "../support/native.js";
import { pdf } from "../support/pdf.js";
import { startProduct } from "../support/product.js";
import { xlsx } from "../support/xlsx.js";

const product = await startProduct();
after(product.stop);
const admin = await product.key("--admin");
const [kim, boss] = [
  await product.key("--user", "kim@example.com"),
  await product.key("--user", "boss@example.com"),
];
const BOSS = "boss@example.com";

let count = 0;
async function start() {
  const org = new NativeOrg(product, admin, `org-${++count}`);
  await org.setMembers("a", ["kim@example.com", BOSS]);
  return org;
}
const seen = async (org) => [(await org.ids(kim)).length, (await org.ids(boss)).length];
const csv = (header, cell) => `No,Title,${header}\n1,Sealed bid,${cell}\n`;
const row = (more) => ({ id: "1", title: "Sealed bid", ...more });
const record = (more) => row({ type: "document", projectId: "a", ...more });
const sheet = (name, header, cell, more) => ({
  name,
  rows: [
    ["No", "Title", header],
    ["1", "Sealed bid", cell],
  ],
  ...more,
});
const cover = { name: "Cover", rows: [["Harbour School"]] };

const HEADERS = [
  "Allow",
  " ALLOW ",
  "allow_list",
  "Allowed users",
  "visibleTo",
  "Visible to (such as al@example.com)",
  "Restricted to:",
  "ACL",
  "meta.allow",
  "Who can see this?",
  "Access",
  "Confidential",
];
const HONOURED = {
  ...Object.fromEntries(
    HEADERS.map((header) => [`a column "${header}"`, ["rfis.csv", csv(header, BOSS)]]),
  ),
  "several addresses, with names": [
    "rfis.tsv",
    "No\tTitle\tAllow\n1\tSealed bid\tAl <al@example.com>; BOSS@example.com",
  ],
  "a flag beside a list": ["rfis.csv", csv("Private,Allow", `yes,${BOSS}`)],
  "a later sheet": ["rfis.xlsx", xlsx(cover, sheet("Log", "Allow", BOSS))],
  "a line without projectId": ["rfis.jsonl", jsonLines(row({ type: "document", allow: [BOSS] }))],
  "a line without a type": ["rfis.jsonl", jsonLines(row({ projectId: "a", Allow: BOSS }))],
  "a nested key": ["rfis.jsonl", jsonLines(row({ meta: { extra: [{ "Visible To": [BOSS] }] } }))],
  "a column mapped away": ["rfis.csv", csv("Allow", BOSS), "map=Allow=ignore"],
  "a column mapped to text": ["rfis.csv", csv("Allow", BOSS), "map=Allow=description&as=report"],
  "a column mapped to allow": ["rfis.csv", csv("Circle", BOSS), "map=Circle=allow"],
};
for (const [what, file] of Object.entries(HONOURED)) {
  test(`honoured: ${what}`, async () => {
    const org = await start();
    await org.upload("a", ...file);
    assert.deepEqual(await seen(org), [0, 1]);
  });
}

const CELLS = [
  "Owner team",
  "boss",
  "n/a",
  "no",
  "everyone",
  `${BOSS} and Kim`,
  `all but ${BOSS}`,
  "*@example.com",
  ";",
];
const REFUSED = {
  ...Object.fromEntries(
    CELLS.map((cell) => [
      `the list "${cell}"`,
      [/not a list of e-mail addresses/, "rfis.csv", csv("Allow", cell)],
    ]),
  ),
  "a private flag": [/without naming them/, "rfis.csv", csv("Is Private", "TRUE")],
  "a level": [/without naming them/, "rfis.csv", csv("Classification", "Strictly confidential")],
  "a public flag": [/without naming them/, "rfis.jsonl", jsonLines(row({ isPublic: false }))],
  "a list of those who may not": [/who may not/, "rfis.csv", csv("Hidden from", "kim@example.com")],
  "two lists": [/differs/, "rfis.csv", csv("Allow,Visible to", `${BOSS},kim@example.com`)],
  "a shifted row": [
    /more cells than the header/,
    "rfis.csv",
    `No,Title,Status,Allow\n1,Sealed, bid,,${BOSS}`,
  ],
  "a label in a cell": [/within a cell/, "rfis.csv", csv("Notes", `Restricted to: ${BOSS}`)],
  "a custom field": [
    /within a cell/,
    "rfis.jsonl",
    jsonLines(row({ fields: [{ name: "Visible to", value: BOSS }] })),
  ],
  "an object": [
    /not a list/,
    "rfis.jsonl",
    jsonLines(row({ acl: { except: ["kim@example.com"] } })),
  ],
  "a spreadsheet's error": [/not a list/, "rfis.xlsx", xlsx(sheet("Log", "Allow", "#REF!"))],
  "a line above the header": [
    /not as a column/,
    "rfis.csv",
    `Visible to: the owner\n${csv("Status", "Open")}`,
  ],
  "a second header row": [
    /not as a column/,
    "rfis.csv",
    `No,Title,Who\n,,Allowed users\n1,Sealed bid,${BOSS}`,
  ],
  "a later header": [
    /not as a column/,
    "rfis.csv",
    `No,Title,Status\n${"2,Paint,Open\n".repeat(60)}${csv("Confidential", "yes")}`,
  ],
  "an enclosing object": [
    /not as a column/,
    "rfis.jsonl",
    `{"allow": ["${BOSS}"], "rows": [\n${jsonLines(row())}\n]}`,
  ],
  "a hidden sheet": [
    /not as a column/,
    "rfis.xlsx",
    xlsx(sheet("Log", "Status", "Open"), {
      name: "Who",
      hidden: true,
      rows: [
        ["No", "Allow"],
        ["1", BOSS],
      ],
    }),
  ],
  "meta.allow": [
    /meta.allow cannot limit/,
    "lines.jsonl",
    jsonLines(record({ meta: { allow: BOSS } })),
  ],
  "a flag in meta": [
    /meta.Confidential cannot limit/,
    "lines.jsonl",
    jsonLines(record({ meta: { Confidential: true } })),
  ],
  "a JSON array": [/kept whole/, "rfis.json", JSON.stringify([row({ allow: [BOSS] })], null, 2)],
  "a JSON array on one huge line": [
    /kept whole/,
    "rfis.json",
    JSON.stringify([row({ text: "x".repeat(9 << 20), visibleTo: ["Owner"] })]),
  ],
  "a table kept as a file": [/kept whole/, "rfis.csv", csv("Allow", "Owner team"), "as=file"],
  "a workbook kept as a file": [
    /kept whole/,
    "rfis.xlsx",
    xlsx(cover, sheet("Log", "Allow", BOSS, { hidden: true })),
    "as=file",
  ],
  "a table kept as text": [/kept whole/, "export.txt", csv("Allow", BOSS)],
  "a table kept as a report": [
    /kept whole/,
    "notes.md",
    `# Bids\n\n| Bid | Visible to |\n|---|---|\n| Sealed | ${BOSS} |`,
    "as=report",
  ],
  "front matter": [/kept whole/, "notes.md", `---\nallow:\n  - ${BOSS}\n---\nSealed bid`],
  "a flag in front matter": [/kept whole/, "notes.md", "---\nprivate: true\n---\nSealed bid"],
  HTML: [
    /kept whole/,
    "rfis.html",
    `<table><tr><th class="a">Allow</th><th>Title</th></tr><tr><td>${BOSS}</td><td>Bid</td></tr></table>`,
  ],
  XML: [/kept whole/, "rfis.xml", `<rfi><allow><user>${BOSS}</user></allow></rfi>`],
  "a PDF": [/kept whole/, "bid.pdf", pdf([["Sealed bid", `Restricted to ${BOSS}`]])],
};
for (const [what, [reason, ...file]] of Object.entries(REFUSED)) {
  test(`refused: ${what}`, async () => {
    const org = await start();
    const { error, rejectedLines } = await org.upload("a", ...file);
    assert.deepEqual(await org.ids(admin), []);
    assert.match(error ?? rejectedLines[0].reason, reason);
  });
}

test("an empty list shows a row to no member, a merged list reaches its rows, and a name among addresses opens none", async () => {
  const org = await start();
  await org.upload("a", "rfis.jsonl", jsonLines(row({ allow: [] })));
  await org.upload(
    "a",
    "rfis.xlsx",
    xlsx({
      name: "Log",
      merged: "C2:C3",
      rows: [
        ["No", "Title", "Allow"],
        ["2", "Bid", BOSS],
        ["3", "Bid"],
      ],
    }),
  );
  await org.upload("a", "rfis.csv", `No,Title,Access\n4,Bid,${BOSS}\n5,Bid,Owner`);
  assert.deepEqual(
    [await seen(org), await org.ids(admin)],
    [
      [0, 3],
      ["a:rfi:1", "a:rfi:2", "a:rfi:3", "a:rfi:4"],
    ],
  );
});

test("the records route refuses a list in meta too", async () => {
  const { accepted, rejected } = await (
    await start()
  ).upsert(record({ meta: { "Visible to": BOSS } }));
  assert.equal(accepted, 0);
  assert.match(rejected[0].error, /list their addresses in allow/);
});

test("only an emptied list lifts a restriction, and a list that cannot be read closes an open row", async () => {
  const org = await start();
  const warned = async (...file) => (await org.upload("a", ...file)).warnings.join();
  await org.upload("a", "rfis.csv", csv("Allow", BOSS));
  await org.upload("a", "lines.jsonl", jsonLines(record({ allow: [BOSS] })));
  assert.match(await warned("rfis.csv", csv("Private", "no")), /1 of its records stay restricted/);
  assert.match(
    await warned("rfis.csv", "No,Rev,Title\n1,0,Sealed bid\n1,1,Sealed bid"),
    /2 of its records stay restricted/,
  );
  await org.upload("a", "rfis.jsonl", jsonLines(row(), row({ id: "2", allow: [BOSS] })));
  await org.upload(
    "a",
    "lines.jsonl",
    jsonLines(record(), record({ id: "3", allow: [BOSS] }), record({ id: "3" })),
  );
  assert.deepEqual(await seen(org), [0, 5]);

  assert.match(
    await warned("rfis.csv", csv("Allow", "")),
    /1 of its records are no longer restricted/,
  );
  assert.deepEqual(await org.ids(kim), ["a:rfi:1"]);
  assert.match(await warned("rfis.csv", csv("Allow", "Owner team")), /hidden from members/);
  assert.deepEqual([await seen(org), (await org.ids(admin)).length], [[0, 4], 5]);
});

test("ordinary logs and notes stay open", async () => {
  const org = await start();
  const files = [
    [
      "rfis.csv",
      `CONFIDENTIAL\nNo,Title,Allowance,Distribution,Days allowed,Access,Access control,Private,Response\n1,Door,500,${BOSS},5,Restricted hours,Yes,No,Allowed`,
    ],
    [
      "contacts.csv",
      `Name,Email,Private email,Permissions\nBo,${BOSS},bo@example.org,Project admin`,
    ],
    ["daily.csv", "Report No,Title,Visibility\n1,Monday,Poor", "as=report"],
    ["notes.txt", `Access: north gate\nAllow 24 hours, then call.\nContact: ${BOSS}\nPrivate: no`],
    ["data.json", JSON.stringify({ allow: null, private: false, owner: BOSS })],
  ];
  for (const file of files) {
    const { added, error, rejectedLines } = await org.upload("a", ...file);
    assert.deepEqual([added, error, rejectedLines], [1, null, []], file[0]);
  }
  assert.deepEqual(await seen(org), [5, 5]);
});
