"""The works that the methods cite.

Most were checked against the work itself, or against a published list of references. The others are
well-known works, and are marked so that users are told to check them.
"""

from growthcore.text.citations import Reference

_CANADIAN_JOURNAL = "Can. J. Fish. Aquat. Sci."

# Growth

CHEN_1992 = Reference(
    ("Chen, Y.", "Jackson, D. A.", "Harvey, H. H."),
    1992,
    "A comparison of von Bertalanffy and polynomial functions in modelling fish growth data",
    container=_CANADIAN_JOURNAL,
    volume="49",
    pages=(1228, 1235),
)
DE_GRAAF_PREIN_2005 = Reference(
    ("de Graaf, G.", "Prein, M."),
    2005,
    "Fitting growth with the von Bertalanffy growth function: a comparison of three "
    "approaches of multivariate analysis of fish growth in aquaculture experiments",
    container="Aquaculture Research",
    volume="36",
    pages=(100, 109),
    is_checked=False,
)
FABENS_1965 = Reference(
    ("Fabens, A. J.",),
    1965,
    "Properties and fitting of the von Bertalanffy growth curve",
    container="Growth",
    volume="29",
    pages=(265, 289),
    is_checked=False,
)
GOMPERTZ_1825 = Reference(
    ("Gompertz, B.",),
    1825,
    "On the nature of the function expressive of the law of human mortality, and on a new mode of "
    "determining the value of life contingencies",
    container="Phil. Trans. R. Soc. Lond.",
    volume="115",
    pages=(513, 583),
    is_checked=False,
)
GULLAND_HOLT_1959 = Reference(
    ("Gulland, J. A.", "Holt, S. J."),
    1959,
    "Estimation of growth parameters for data at unequal time intervals",
    container="J. Cons. Int. Explor. Mer",
    volume="25",
    pages=(47, 49),
    is_checked=False,
)
HERNANDEZ_LLAMAS_RATKOWSKY_2004 = Reference(
    ("Hernandez-Llamas, A.", "Ratkowsky, D. A."),
    2004,
    "Growth of fishes, crustaceans and molluscs: estimation of the von Bertalanffy, Logistic, "
    "Gompertz and Richards curves and a new growth model",
    container="Mar. Ecol. Prog. Ser.",
    volume="282",
    pages=(237, 244),
)
KIMURA_1980 = Reference(
    ("Kimura, D. K.",),
    1980,
    "Likelihood methods for the von Bertalanffy growth curve",
    container="Fish. Bull.",
    volume="77",
    pages=(765, 776),
)
MAUNDER_2018 = Reference(
    ("Maunder, M. N.", "others"),
    2018,
    "The growth cessation model: a growth model for species showing a near cessation in growth "
    "with application to bigeye tuna (Thunnus obesus)",
    container="Marine Biology",
    volume="165",
    is_checked=False,
)
PAULY_MUNRO_1984 = Reference(
    ("Pauly, D.", "Munro, J. L."),
    1984,
    "Once more on the comparison of growth in fish and invertebrates",
    container="Fishbyte",
    volume="2",
    is_checked=False,
)
PORCH_2002 = Reference(
    ("Porch, C. E.", "Wilson, C. A.", "Nieland, D. L."),
    2002,
    "A new growth model for red drum (Sciaenops ocellatus) that accommodates seasonal and "
    "ontogenic changes in growth rates",
    container="Fish. Bull.",
    volume="100",
    pages=(149, 152),
    is_checked=False,
)
RATKOWSKY_1983 = Reference(
    ("Ratkowsky, D. A.",),
    1983,
    "Nonlinear regression modeling",
    "book",
    publisher="Marcel Dekker",
    address="New York",
)
RATKOWSKY_1986 = Reference(
    ("Ratkowsky, D. A.",),
    1986,
    "Statistical properties of alternative parameterizations of the von Bertalanffy growth curve",
    container=_CANADIAN_JOURNAL,
    volume="43",
    pages=(742, 747),
)
RATKOWSKY_1990 = Reference(
    ("Ratkowsky, D. A.",),
    1990,
    "Handbook of nonlinear regression models",
    "book",
    publisher="Marcel Dekker",
    address="New York",
)
RICHARDS_1959 = Reference(
    ("Richards, F. J.",),
    1959,
    "A flexible growth function for empirical use",
    container="J. Exp. Bot.",
    volume="10",
    pages=(290, 300),
)
RICKER_1975 = Reference(
    ("Ricker, W. E.",),
    1975,
    "Computation and interpretation of biological statistics of fish populations",
    container="Bull. Fish. Res. Board Can.",
    volume="191",
)
RICKER_1979 = Reference(
    ("Ricker, W. E.",),
    1979,
    "Growth rates and models",
    "incollection",
    container="Fish physiology",
    volume="8",
    publisher="Academic Press",
)
SCHNUTE_1981 = Reference(
    ("Schnute, J.",),
    1981,
    "A versatile growth model with statistically stable parameters",
    container=_CANADIAN_JOURNAL,
    volume="38",
    pages=(1128, 1140),
    is_checked=False,
)
SCHNUTE_RICHARDS_1990 = Reference(
    ("Schnute, J. T.", "Richards, L. J."),
    1990,
    "A unified approach to the analysis of fish growth, maturity, and survivorship data",
    container=_CANADIAN_JOURNAL,
    volume="47",
    pages=(24, 40),
    is_checked=False,
)
SOMERS_1988 = Reference(
    ("Somers, I. F.",),
    1988,
    "On a seasonally oscillating growth function",
    container="Fishbyte",
    volume="6",
    pages=(8, 11),
    is_checked=False,
)
VON_BERTALANFFY_1938 = Reference(
    ("von Bertalanffy, L.",),
    1938,
    "A quantitative theory of organic growth",
    container="Human Biology",
    volume="10",
    pages=(181, 213),
    is_checked=False,
)

# Statistics

BATES_WATTS_1988 = Reference(
    ("Bates, D. M.", "Watts, D. G."),
    1988,
    "Nonlinear regression analysis and its applications",
    "book",
    publisher="Wiley",
)
BELL_MCCAFFREY_2002 = Reference(
    ("Bell, R. M.", "McCaffrey, D. F."),
    2002,
    "Bias reduction in standard errors for linear regression with multi-stage samples",
    container="Survey Methodology",
    volume="28",
    pages=(169, 181),
)
BURNHAM_ANDERSON_2002 = Reference(
    ("Burnham, K. P.", "Anderson, D. R."),
    2002,
    "Model selection and multimodel inference",
    "book",
    publisher="Springer",
    address="New York",
)
CAMERON_MILLER_2015 = Reference(
    ("Cameron, A. C.", "Miller, D. L."),
    2015,
    "A practitioner's guide to cluster-robust inference",
    container="Journal of Human Resources",
    volume="50",
    pages=(317, 372),
)
EFRON_TIBSHIRANI_1993 = Reference(
    ("Efron, B.", "Tibshirani, R. J."),
    1993,
    "An introduction to the bootstrap",
    "book",
    publisher="Chapman & Hall",
)
FOX_2016 = Reference(
    ("Fox, J.",),
    2016,
    "Applied regression analysis and generalized linear models",
    "book",
    edition="3rd",
    publisher="Sage",
)
HOLM_1979 = Reference(
    ("Holm, S.",),
    1979,
    "A simple sequentially rejective multiple test procedure",
    container="Scandinavian Journal of Statistics",
    volume="6",
    pages=(65, 70),
)
LINDSTROM_BATES_1990 = Reference(
    ("Lindstrom, M. J.", "Bates, D. M."),
    1990,
    "Nonlinear mixed effects models for repeated measures data",
    container="Biometrics",
    volume="46",
    pages=(673, 687),
)
MILLER_1977 = Reference(
    ("Miller, R. G.",),
    1977,
    "Developments in multiple comparisons",
    container="J. Am. Stat. Assoc.",
    volume="72",
    pages=(779, 788),
)
WELCH_1951 = Reference(
    ("Welch, B. L.",),
    1951,
    "On the comparison of several mean values: an alternative approach",
    container="Biometrika",
    volume="38",
    pages=(330, 336),
)
ZAR_1984 = Reference(
    ("Zar, J. H.",),
    1984,
    "Biostatistical analysis",
    "book",
    edition="2nd",
    publisher="Prentice-Hall",
    address="Englewood Cliffs, NJ",
)
