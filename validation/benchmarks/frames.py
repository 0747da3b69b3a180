"""A one-storey frame of any size, with two growing fires under it."""

from itertools import product

BAY, HEIGHT = 6.0, 3.5
FIXED = ["ux", "uy", "uz", "rx", "ry", "rz"]


def frame_keys(elements):
    """The grid that comes nearest to five elements a member, with exactly so many elements."""
    grids = [(across, across + more) for across in range(1, 40) for more in (0, 1)]
    across, along = min(grids, key=lambda grid: abs(5 * len(_members(*grid)) - elements))
    members = _members(across, along)
    for index, member in enumerate(members):
        member["elements"] = (elements + index) // len(members)
    feet = [member["start_m"] for member in members if member["section"] == "column"]
    fire = {"kind": "localised", "diameter_m": 4, "hrr_MW": [[0, 0], [10, 10], [30, 10]], "ceiling_m": HEIGHT + 0.2}
    return {
        "title": f"A frame of {elements} elements",
        "duration_min": 30,
        "sections": {
            "column": {"profile": "HE 240 B", "steel": "S355"},
            "beam": {"profile": "HE 240 A", "steel": "S355"},
        },
        "members": members,
        "supports": [{"at_m": foot, "fix": FIXED} for foot in feet],
        "loads": [{"at_m": [x, y, HEIGHT], "force_kN": [0, 0, -300]} for x, y, _ in feet],
        "imperfections": {"sway": [0.003, 0.002]},
        "fires": [fire | {"position_m": [x, y, 0]} for x, y in ((BAY - 2.5, BAY - 1), (BAY + 2.5, BAY + 2.5))],
    }


def _members(across, along):
    members = []
    for i, j in product(range(across + 1), range(along + 1)):
        head = [BAY * i, BAY * j, HEIGHT]
        members.append({"name": f"C{i}-{j}", "section": "column", "start_m": [*head[:2], 0], "end_m": head})
        for name, (to_i, to_j) in (("X", (i + 1, j)), ("Y", (i, j + 1))):
            if to_i <= across and to_j <= along:
                ends = {"start_m": head, "end_m": [BAY * to_i, BAY * to_j, HEIGHT]}
                members.append({"name": f"{name}{i}-{j}", "section": "beam", "load_kN_m": [0, 0, -5], **ends})
    return members
