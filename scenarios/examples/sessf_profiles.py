"""The SESSF's gears, metiers and fleets, from Tables A.1-A.3 and C.2-C.8 of Briton et al. (2021)."""

from typing import NamedTuple


class Gear(NamedTuple):
    sector: str
    hauls: int  # in 2012-2017 (A.1)
    hauls_a_day: float  # assumed
    crew_share: float  # C.7, like the rest
    variable_cost: float
    fixed_share: float  # of income
    capital_share: float


GEARS = {
    "trawl": Gear("CTS", 59383 + 21044, 4.0, 0.26, 2513 + 2845, 0.11, 0.03 + 0.02),
    "seine": Gear("CTS", 54984, 6.0, 0.46, 436 + 1321, 0.13, 0.05 + 0.02),
    "gillnet": Gear("GHTS", 42528, 2.5, 0.42, 564 + 403, 0.20, 0.07 + 0.09),
    "hook": Gear("GHTS", 17042, 1.5, 0.42, 590 + 1208, 0.18, 0.06 + 0.05),
}

FOX_MORTALITY = {
    "ocean_perch": 0.16, "mirror_dory": 0.02, "john_dory": 0.04, "school_shark": 0.03, "blue_eye_trevalla": 0.08,
    "gummy_shark": 0.15,
}  # fmt: skip

# Per cent of each metier's value. A main species' share is from A.2, averaged over the metier's clusters; A.2 only
# names the others, whose shares are assumed. What is missing from 100 comes from species outside the model.
METIERS = {
    "trawl east flathead": "flathead 74 john_dory 4 ocean_jacket 3 jackass_morwong_east 2 redfish 1 gummy_shark 1",
    "trawl east mixed shelf": "flathead 27 silver_trevally 10 school_whiting 7 john_dory 8 redfish 4 ocean_jacket 3 "
    "jackass_morwong_east 3 blue_warehou 1",
    "trawl east ocean jacket": "ocean_jacket 43 flathead 25 john_dory 9 redfish 2",
    "trawl east morwong": "jackass_morwong_east 53 flathead 20 ocean_jacket 5 silver_warehou 2",
    "trawl east squid": "flathead 17 silver_warehou 2 mirror_dory 2",
    "trawl east pink ling": "pink_ling_east 69 ocean_perch 9 blue_grenadier 5 mirror_dory 5",
    "trawl east mixed slope": "ocean_perch 24 pink_ling_east 15 blue_grenadier 15 mirror_dory 16 gemfish 5 "
    "silver_warehou 3",
    "trawl east frostfish": "mirror_dory 14 pink_ling_east 10",
    "trawl east royal red prawn": "royal_red_prawn 87 mirror_dory 5",
    "trawl east orange roughy": "orange_roughy_east 85 orange_roughy_south 5 oreodories 6",
    "trawl west mixed shelf": "silver_warehou 10 jackass_morwong_west 4 gemfish 4 flathead 3 sawshark 2",
    "trawl west squid": "silver_warehou 8 mirror_dory 6 pink_ling_west 6 blue_grenadier 5",
    "trawl west pink ling": "pink_ling_west 75 blue_grenadier 8 silver_warehou 3",
    "trawl west blue grenadier": "blue_grenadier 79 pink_ling_west 9",
    "trawl west mixed slope": "blue_grenadier 30 pink_ling_west 24 mirror_dory 5 silver_warehou 6 gemfish 4 "
    "blue_eye_trevalla 2",
    "trawl west deepwater": "deepwater_sharks 32 oreodories 24 ribaldo 12 orange_roughy_west 12",
    "seine flathead": "flathead 86 gummy_shark 2 school_whiting 2 john_dory 1 elephantfish 1",
    "seine school whiting": "school_whiting 77 flathead 10",
    "seine mixed": "school_whiting 14 flathead 12",
    "gillnet gummy shark": "gummy_shark 85 school_shark 7 sawshark 3 elephantfish 1",
    "gillnet mixed": "gummy_shark 28 sawshark 20 school_shark 3 elephantfish 2",
    "hook gummy shark": "gummy_shark 80 school_shark 15",
    "hook blue-eye trevalla": "blue_eye_trevalla 90 pink_ling_west 2",
    "hook pink ling": "pink_ling_west 55 pink_ling_east 23 blue_eye_trevalla 10 ribaldo 5 ocean_perch 3",
    "hook mixed scalefish": "blue_eye_trevalla 18 pink_ling_west 8 pink_ling_east 4 gummy_shark 4",
}

# The groups of metiers that A.3 speaks of, with each metier's per cent of hauls in A.2
GROUPS = {
    "east shelf": {
        "trawl east flathead": 47, "trawl east mixed shelf": 18.5, "trawl east ocean jacket": 5,
        "trawl east morwong": 3, "trawl east squid": 5,
    },
    "east slope": {
        "trawl east pink ling": 7, "trawl east mixed slope": 10.5, "trawl east frostfish": 2,
        "trawl east orange roughy": 1,
    },
    "west slope": {"trawl west mixed slope": 25, "trawl west pink ling": 13, "trawl west squid": 13},
}  # fmt: skip

# For each fleet: its gear, its vessel-years in 2012-2017, and its per cent of hauls by metier or group, averaged over
# its clusters (A.3). Where A.3's shares fall short of 100, the place of the remainder is assumed.
FLEETS = {
    "mixed trawlers west": ("trawl", 67, {
        "west slope": 60, "trawl west mixed shelf": 15, "trawl west blue grenadier": 9, "trawl west deepwater": 8,
    }),
    "mixed trawlers east": ("trawl", 110, {"east shelf": 73, "east slope": 22}),
    "shelf trawlers east": ("trawl", 41, {"east shelf": 97}),
    "prawn trawlers": ("trawl", 12, {"trawl east royal red prawn": 71, "east shelf": 20, "east slope": 9}),
    "grenadier trawlers": ("trawl", 5, {"trawl west blue grenadier": 83, "west slope": 6}),
    "flathead seiners": ("seine", 97, {"seine flathead": 82, "seine school whiting": 16, "seine mixed": 2}),
    "whiting seiners": ("seine", 10, {"seine school whiting": 71, "seine flathead": 27, "seine mixed": 2}),
    "gillnetters": ("gillnet", 267, {"gillnet gummy shark": 93, "gillnet mixed": 7}),
    "shark bottomliners": ("hook", 102, {"hook gummy shark": 99}),
    "mixed bottomliners": ("hook", 85, {"hook gummy shark": 83, "hook mixed scalefish": 10}),
    "blue-eye autoliners": ("hook", 18, {
        "hook blue-eye trevalla": 72, "hook mixed scalefish": 14, "hook pink ling": 12,
    }),
    "blue-eye dropliners": ("hook", 44, {"hook blue-eye trevalla": 91}),
    "mixed autoliners": ("hook", 10, {"hook pink ling": 39, "hook mixed scalefish": 22, "hook blue-eye trevalla": 18}),
}  # fmt: skip
