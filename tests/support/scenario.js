export const ORG = "0a000000-0000-4000-8000-00000000000a";
export const OTHER_ORG = "0b000000-0000-4000-8000-00000000000b";
export const TOWER = "1a000000-0000-4000-8000-00000000001a";
export const DEPOT = "1b000000-0000-4000-8000-00000000001b";
export const BRIDGE = "1c000000-0000-4000-8000-00000000001c";

export const day = (number) => new Date(Date.UTC(2025, 0, number, 12)).toISOString();

export const issue = (number, title, more) => ({
  id: `issue-${number}`,
  displayId: number,
  title,
  status: "open",
  commentCount: 0,
  updatedAt: day(number),
  ...more,
});

export const rfi = (number, title, more) => ({
  id: `rfi-${number}`,
  customIdentifier: String(number),
  title,
  status: "open",
  managerId: "ANN",
  commentsCount: 0,
  updatedAt: day(number),
  ...more,
});

export const submittal = (number, title, more) => ({
  id: `submittal-${number}`,
  identifier: number,
  customIdentifierHumanReadable: `084400-${number}`,
  title,
  stateId: "rev",
  statusId: "2",
  updatedAt: day(number),
  ...more,
});

/** Ann runs the tower and the depot, Bo works on the tower, Cy is elsewhere, Di is nowhere. */
export function scenario(tower = {}) {
  const user = (id, name) => ({
    id,
    name,
    email: `${name.split(" ")[0].toLowerCase()}@example.com`,
  });
  return {
    users: [
      user("ANN", "Ann Okafor"),
      user("BO", "Bo Lindqvist"),
      user("CY", "Cy Tran"),
      user("DI", "Di Moreau"),
    ],
    hubs: [
      {
        id: ORG,
        name: "Alder Builders",
        region: "EMEA",
        projects: [
          {
            id: TOWER,
            name: "Harbour Tower",
            members: ["ANN", "BO"],
            admins: ["ANN"],
            issues: [
              issue(1, "Water leak at stair 2"),
              issue(2, "Back charge for leak repair", { _visibleTo: ["ANN"] }),
            ],
            rfis: [
              rfi(3, "Curtain wall anchors", {
                question: "Café 😀 canopy: will the anchor leak?",
                status: "closed",
              }),
            ],
            submittals: [submittal(4, "Curtain wall shop drawings")],
            ...tower,
          },
          {
            id: DEPOT,
            name: "Bus Depot",
            members: ["ANN"],
            issues: [issue(5, "Roof leak over wash bay")],
          },
        ],
      },
      {
        id: OTHER_ORG,
        name: "Birch Civil",
        projects: [
          {
            id: BRIDGE,
            name: "Mill Bridge",
            members: ["CY"],
            issues: [issue(6, "Joint leak at pier 3")],
          },
        ],
      },
    ],
  };
}
