"""The catalogue holds together, and has what the usual lists name."""

from collections import Counter
from fractions import Fraction

import pytest

import lab
from lab.analytes import members_of
from lab.cas import is_cas
from lab.names import key_named, suggestions
from lab.quantities import in_standard_unit
from lab.units import Dimension, measure
from lab.vocabulary import data

# 40 CFR 423, Appendix A, in its order.
PRIORITY_POLLUTANTS = """
    Acenaphthene; Acrolein; Acrylonitrile; Benzene; Benzidine; Carbon tetrachloride
    (tetrachloromethane); Chlorobenzene; 1,2,4-trichlorobenzene; Hexachlorobenzene;
    1,2-dichloroethane; 1,1,1-trichloroethane; Hexachloroethane; 1,1-dichloroethane;
    1,1,2-trichloroethane; 1,1,2,2-tetrachloroethane; Chloroethane; Bis(2-chloroethyl) ether;
    2-chloroethyl vinyl ether (mixed); 2-chloronaphthalene; 2,4,6-trichlorophenol; Parachlorometa
    cresol; Chloroform (trichloromethane); 2-chlorophenol; 1,2-dichlorobenzene; 1,3-dichlorobenzene;
    1,4-dichlorobenzene; 3,3-dichlorobenzidine; 1,1-dichloroethylene; 1,2-trans-dichloroethylene;
    2,4-dichlorophenol; 1,2-dichloropropane; 1,3-dichloropropylene; 2,4-dimethylphenol;
    2,4-dinitrotoluene; 2,6-dinitrotoluene; 1,2-diphenylhydrazine; Ethylbenzene; Fluoranthene;
    4-chlorophenyl phenyl ether; 4-bromophenyl phenyl ether; Bis(2-chloroisopropyl) ether;
    Bis(2-chloroethoxy) methane; Methylene chloride (dichloromethane); Methyl chloride;
    Methyl bromide (bromomethane); Bromoform (tribromomethane); Dichlorobromomethane;
    Chlorodibromomethane; Hexachlorobutadiene; Hexachlorocyclopentadiene; Isophorone; Naphthalene;
    Nitrobenzene; 2-nitrophenol; 4-nitrophenol; 2,4-dinitrophenol; 4,6-dinitro-o-cresol;
    N-nitrosodimethylamine; N-nitrosodiphenylamine; N-nitrosodi-n-propylamine; Pentachlorophenol;
    Phenol; Bis(2-ethylhexyl) phthalate; Butyl benzyl phthalate; Di-N-Butyl Phthalate; Di-n-octyl
    phthalate; Diethyl Phthalate; Dimethyl phthalate; 1,2-benzanthracene (benzo(a) anthracene);
    Benzo(a)pyrene; 3,4-Benzofluoranthene (benzo(b) fluoranthene); 11,12-benzofluoranthene;
    Chrysene; Acenaphthylene; Anthracene; 1,12-benzoperylene (benzo(ghi) perylene); Fluorene;
    Phenanthrene; 1,2,5,6-dibenzanthracene; Indeno (1,2,3-cd) pyrene; Pyrene; Tetrachloroethylene;
    Toluene; Trichloroethylene; Vinyl chloride (chloroethylene); Aldrin; Dieldrin; Chlordane
    (technical mixture and metabolites); 4,4-DDT; 4,4-DDE (p,p-DDX); 4,4-DDD (p,p-TDE);
    Alpha-endosulfan; Beta-endosulfan; Endosulfan sulfate; Endrin; Endrin aldehyde; Heptachlor;
    Heptachlor epoxide; Alpha-BHC; Beta-BHC; Gamma-BHC (lindane); Delta-BHC; PCB-1242 (Arochlor
    1242); PCB-1254; PCB-1221; PCB-1232; PCB-1248; PCB-1260; PCB-1016; Toxaphene; Antimony; Arsenic;
    Asbestos; Beryllium; Cadmium; Chromium; Copper; Cyanide, Total; Lead; Mercury; Nickel; Selenium;
    Silver; Thallium; Zinc; 2,3,7,8-tetrachloro-dibenzo-p-dioxin
"""
ISOMERS = {
    "1,2-Dichlorobenzene": "dichlorobenzene_1_2",
    "Dichlorobenzene, 1,4-": "dichlorobenzene_1_4",
    "1,1,1-Trichloroethane": "trichloroethane_1_1_1",
    "1, 1, 2-Trichloroethane": "trichloroethane_1_1_2",
    "1,1,1,2-Tetrachloroethane": "tetrachloroethane_1_1_1_2",
    "1,1-Dichloroethene": "dichloroethylene_1_1",
    "1,1-Dichloroethane": "dichloroethane_1_1",
    "1,2-Dichloroethene (total)": "dichloroethylene_1_2",
    "c-1,2-Dichloroethene": "dichloroethylene_cis_1_2",
    "t-1,2-Dichloroethene": "dichloroethylene_trans_1_2",
    "δ-BHC": "bhc_delta",
    "β-HCH": "bhc_beta",
    "Endosulfan II": "endosulfan_beta",
    "o,p'-DDT": "ddt_2_4",
    "p,p'-DDT": "ddt_4_4",
    "m&p-Xylene": "m_p_xylene",
    "p-Xylene": "p_xylene",
    "Benzo[b+j]fluoranthene": "benzo_b_j_fluoranthene",
    "3-Methyl-4-chlorophenol": "p_chloro_m_cresol",
    "Benzylbutylphthalate": "butyl_benzyl_phthalate",
}
OTHER_CHEMICALS = [
    "PFDA", "PFOSA", "Chlorite", "Chlorate", "Bromine", "Fluorine", "Ethanol", "Trichloroethane",
    "Sodium chloride", "Methyl mercury", "Ammonia, un-ionized", "1,2,3-Trimethylbenzene", "Hexene",
    "2,5-Dichlorophenol", "3-Nitrophenol", "epsilon-BHC", "Silicone", "Radium", "Odour", "DOC",
    "Naphthacene", "Creosol",
]  # fmt: skip


def leaves(key):
    return [leaf for member in members_of(key) for leaf in leaves(member)] or [key]


def test_each_priority_pollutant_is_an_analyte_of_its_own():
    names = [" ".join(name.split()) for name in PRIORITY_POLLUTANTS.split(";")]
    assert [name for name in names if not key_named(name)] == []
    assert len(set(map(key_named, names))) == len(names) == 126


def test_cas_numbers_have_their_check_digit_and_one_owner():
    numbers = {(cas, key) for key, told in data("analytes").items() for cas in told.get("cas", ())}
    assert [cas for cas, _ in numbers if not is_cas(cas)] == []
    assert [(cas, key) for cas, key in numbers if key_named(cas) != key] == []


def test_no_group_counts_a_member_twice_or_in_another_unit():
    for key, group in lab.ANALYTES.items():
        assert max(Counter(leaves(key)).values()) == 1, key
        assert {lab.ANALYTES[leaf].dimension for leaf in leaves(key)} == {group.dimension}


@pytest.mark.parametrize(
    ("group", "member"),
    [("btex", "o_xylene"), ("total_toxic_organics", "toluene"),
     ("chlorinated_hydrocarbons", "trichloroethylene"),
     ("total_pesticides", "lindane"), ("pcbs", "aroclor_1254"), ("phenols", "pentachlorophenol")],
)  # fmt: skip
def test_groups(group, member):
    assert member in leaves(group)


@pytest.mark.parametrize(("name", "key"), ISOMERS.items())
def test_isomers_are_told_apart(name, key):
    assert key_named(name) == key


@pytest.mark.parametrize(
    ("typed", "key"),
    [("phosphorus", "tp"), ("fog", "oil_grease"), ("nh3", "ammonia"), ("nickle", "nickel"),
     ("pesticides", "total_pesticides"), ("Dissolved coper", "copper_dissolved"),
     ("1,4-Dichlorbenzene", "dichlorobenzene_1_4"), ("79-01-6", "trichloroethylene")],
)  # fmt: skip
def test_another_word_or_a_slip_suggests_its_analyte(typed, key):
    assert suggestions(typed) == (key,)


@pytest.mark.parametrize("name", OTHER_CHEMICALS)
def test_a_different_chemical_is_never_suggested(name):
    assert suggestions(name) == ()


@pytest.mark.parametrize(
    ("text", "dimension", "standard"),
    [("1.2 mS/cm", Dimension.CONDUCTIVITY, 1200), ("120 mS/m", Dimension.CONDUCTIVITY, 1200),
     ("5 CFU/mL", Dimension.BACTERIA, 500), ("200 MPN/100 mL", Dimension.BACTERIA, 200),
     ("15 FNU", Dimension.TURBIDITY, 15), ("50 TCU", Dimension.COLOUR, 50),
     ("20 mL/L", Dimension.SETTLED_VOLUME, 20), ("7000000 fibres/L", Dimension.FIBRES, 7),
     ("15 pg/L", Dimension.CONCENTRATION, Fraction(15, 10**9))],
)  # fmt: skip
def test_other_units_convert_exactly_as_text_and_as_quantities(text, dimension, standard):
    figure, unit = text.split(" ", 1)
    assert measure(text, dimension) == standard
    assert in_standard_unit(lab.ureg.Quantity(Fraction(figure), unit), dimension) == standard


def test_a_percentage_is_not_a_settled_volume():
    with pytest.raises(lab.InputError, match="not a settled volume"):
        in_standard_unit(lab.ureg.Quantity(2, "percent"), Dimension.SETTLED_VOLUME)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Bis(2-ethylehexyl)phthalate", "dehp"),
        ("Volatile Organic Compounds, total", "vocs"),
        ("Total VOCs", "vocs"),
        ("Glycols, total", "glycols"),
        ("Diethylene glycol", ""),
        ("Semi-volatile organic compounds", ""),
    ],
)
def test_totals_and_a_bylaws_own_spelling(name, key):
    assert key_named(name) == key
