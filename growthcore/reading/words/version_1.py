"""The words that format version 1 knew. They are frozen: add nothing here.

A word decides which rows are totals, what the columns are called and which hold dates, so an import
of version 1 gives the rows that it gave only while later words stay unknown to it.
"""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

# Written without accents. A hyphen stands for a space, and * for the start of a German compound.
_SPELLINGS = {
    "date": "fecha data *datum tanggal tgl",
    "day": "dia dias jour jours tage tagen masttag versuchstag lebenstag hari ngay",
    "week": "semana semanas semaine semaines woche wochen minggu tuan",
    "month": "mes meses mois monat monate bulan thang",
    "year": "ano anos annee annees ans jahr jahre tahun",
    "age": "edad idade alter umur usia tuoi",
    "doc": "ddc dias-de-cultivo ngay-nuoi ngay-tuoi",
    "time": "tiempo tempo temps zeit waktu thoi-gian",
    "duration": "duracion duracao duree dauer durasi intervalo intervalle intervall",
    "weight": "peso pesos poids masse *gewicht berat bobot trong-luong khoi-luong can-nang gramaje",
    "length": "longitud talla comprimento longueur taille *lange *laenge panjang chieu-dai lt lst",
    "height": "altura hauteur *hohe tinggi chieu-cao",
    "size": "tamano tamanho *grosse ukuran kich-co kich-thuoc calibre",
    "biomass": "biomasa biomassa biomasse sinh-khoi",
    "mean": "promedio prom medio media moyen moyenne mittel mittelwert mittleres mittlere "
    "durchschnitt rata-rata rerata rataan trung-binh",
    "mean weight": "durchschnittsgewicht stuckgewicht",
    "total weight": "gesamtgewicht",
    "total": "totale gesamt tong",
    "sd": "desviacion-estandar desviacion desvio-padrao desvio ecart-type standardabweichung "
    "simpangan-baku do-lech-chuan standard-deviation std-dev stdev stddev std",
    "se": "error-estandar erro-padrao erreur-type standardfehler standard-error std-error sem",
    "pond": "estanque estanques piscina viveiro viveiros etang bassin *teich kolam tambak petak ao",
    "tank": "tanque tanques bac *becken bak be",
    "cage": "jaula gaiola kafig netzgehege keramba karamba",
    "bag": "bolsa saco poche",
    "batch": "lote charge",
    "cycle": "ciclo zyklus siklus vu-nuoi",
    "farm": "granja finca fazenda ferme",
    "site": "sitio standort lokasi",
    "replicate": "replica repeticion repeticao repetition wiederholung ulangan lan-lap",
    "treatment": "tratamiento tratamento traitement behandlung perlakuan nghiem-thuc",
    "group": "grupo groupe *gruppe kelompok nhom",
    "diet": "dieta regime diat",
    "sex": "sexo sexe geschlecht jenis-kelamin gioi-tinh",
    "species": "especie espece spesies",
    "tag": "marca marque etiqueta markierung penanda ma-the",
    "fish": "pez peixe poisson fisch ikan individuo individu",
    "animals": "peces peixes poissons fische camarones camaroes crevettes garnelen udang "
    "individuos individus animales animais organismos",
    "count": "cantidad conteo quantidade contagem nombre effectif *anzahl jumlah so-luong so-con",
    "pcs": "piezas pecas pzas stuck ekor con",
    "no": "numero nro *nummer nomor",
    "sample": "muestra amostra echantillon stichprobe sampel",
    "sampling": "muestreo amostragem biometria echantillonnage",
    "initial": "inicial initiale ini anfang awal ban-dau",
    "initial weight": "anfangsgewicht startgewicht",
    "initial length": "anfangslange",
    "final": "finale fin fim ende akhir cuoi",
    "final weight": "endgewicht",
    "final length": "endlange",
    "start": "inicio debut beginn mulai",
    "stocking": "siembra sembrados povoamento estocagem empoissonnement ensemencement "
    "mise-en-charge besatz tebar tha-giong tha",
    "stocking date": "besatzdatum startdatum ngay-tha",
    "harvest": "cosecha despesca recolte ernte abfischung panen thu-hoach",
    "yield": "rendimiento rendimento produtividade rendement ertrag nang-suat",
    "feed": "alimento balanceado racao aliment futter futtermenge pakan thuc-an",
    "deaths": "mortalidad muertos mortalidade mortos mortalite morts verluste kematian mati chet",
    "survival": "supervivencia sobrevivencia survie uberlebensrate sintasan ty-le-song",
    "temperature": "temperatura *temperatur suhu nhiet-do",
    "oxygen": "oxigeno oxigenio oxygene sauerstoff oksigen oxy od",
    "saturation": "saturacion saturacao sattigung",
    "salinity": "salinidad salinidade salinite salzgehalt salinitas do-man",
    "density": "densidad densidade densite *dichte kepadatan padat-tebar mat-do",
    "area": "superficie surface flache luas dien-tich",
    "gain": "ganancia ganho incremento zuwachs pertambahan tang-truong",
    "per": "por par pro",
    "notes": "notas observaciones observacoes remarques bemerkung bemerkungen catatan "
    "keterangan ghi-chu",
}
_ENGLISH = {
    spelling.replace("-", " "): word
    for word, spellings in _SPELLINGS.items()
    for spelling in spellings.split()
}
_PHRASES = sorted(
    (spelling for spelling in _ENGLISH if not spelling.startswith("*")), key=len, reverse=True
)
_ENDINGS = [spelling.removeprefix("*") for spelling in _ENGLISH if spelling.startswith("*")]
_FOREIGN = re.compile(
    rf"(?<![a-z])(?:(?P<phrase>{'|'.join(_PHRASES)})|[a-z]*?(?P<ending>{'|'.join(_ENDINGS)}))"
    r"(?![a-z])"
)
# Words such as the "de" of "fecha de siembra".
_LINKING = re.compile(r"(?<=[a-z]) (?:de|del|do|da|dos|du|des|der|la) (?=[a-z]{3})|\b[ld]['’]")
_UNITS = (
    "µm μm um micron microns micrometre micrometres micrometer micrometers mm millimetre "
    "millimetres millimeter millimeters cm centimetre centimetres centimeter centimeters m metre "
    "metres meter meters in inch inches µg μg ug mcg microgram micrograms mg milligram milligrams "
    "g gr gm gms grs gram grams gramme grammes gramm gramos gramas kg kgs kilo kilos kilogram "
    "kilograms oz ounce ounces lb lbs pound pounds h hr hrs hour hours d day days dia dias día "
    "días jour jours tage hari ngày wk wks week weeks semana semanas semaine semaines woche "
    "wochen minggu tuần mo mos month months mes meses mois monate bulan tháng y yr yrs year years "
    "año años anos ans jahre tahun % °c ºc mg/l ppt ppm"
)
_MONTHS = (
    "january enero janeiro janvier januar januari february febrero fevereiro fevrier februar "
    "februari march marzo marco mars marz maret mrz april abril avril may mayo maio mai mei june "
    "junio junho juin juni july julio julho juillet juli august agosto aout agustus agt september "
    "septiembre setiembre setembro septembre october octubre outubro octobre oktober november "
    "noviembre novembro novembre december diciembre dezembro decembre dezember desember"
)
_ROLES = (
    "age ages doc dpf dph dpb dps dah dap day days time t elapsed week weeks wk month months year "
    "years yr doy julian spawn spawned end finished mort death deaths dissection created updated "
    "initial final treatment trt group diet condition species sex gender strain family ration "
    "ploidy population location region cycle crop pond tank cage pen raceway bag basket aquarium "
    "hapa batch cohort lot site farm series replicate rep tag pit microchip chip individual fish "
    "animal fishid id"
)
ROLES = frozenset(_ROLES.split())
"""The English words for times, events, treatments, enclosures and tags."""
UNITS = frozenset(_UNITS.split())
# A month's name may be cut down to this many letters.
_SHORTEST_MONTH = 3
MONTHS = frozenset(
    name[:length] for name in _MONTHS.split() for length in range(_SHORTEST_MONTH, len(name) + 1)
)
TOTAL = r"(?:.* )?(?:sub-? ?)?(?:totals?|totale|totales|gesamt|summe|jumlah|tổng)(?:[ :(].*)?"
STATISTIC = (
    r"(?:.* )?(?:sum|suma|soma|means?|averages?|avg|median|promedio|m[eé]dia|moyenne|mittelwert"
    r"|rata-rata|trung bình|overall|all|min|minimum|max|maximum|sd|se|cv|stdev|std|count)"
    r"(?:[ :.(].*)?"
)

# Only so many characters of a header are read. Longer text is a remark.
_LONGEST_HEADER = 200

_IN_USE = ContextVar("in_use", default=False)


def in_use() -> bool:
    """Whether files are now being read with the words of version 1."""
    return _IN_USE.get()


@contextmanager
def used(on: bool = True) -> Iterator[None]:
    """Read with the words of version 1 inside a `with` block, or if not `on`, with the latest."""
    token = _IN_USE.set(on)
    try:
        yield
    finally:
        _IN_USE.reset(token)


@lru_cache(4096)
def english(header: str) -> str:
    """Put a header into lower-case English, as version 1 did."""
    # "pesoMedio" and "peso_medio" are two words each.
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", header[:_LONGEST_HEADER]).replace("_", " ")
    text = unicodedata.normalize("NFD", text.lower().replace("đ", "d").replace("ß", "ss"))
    text = "".join(character for character in text if not unicodedata.combining(character))
    text = re.sub(r"(?<=[a-z])-(?=[a-z])|\s+", " ", text)
    text = _FOREIGN.sub(_english_for_match, text)
    return _LINKING.sub(" ", text).strip()


def _english_for_match(match: re.Match[str]) -> str:
    """Give the English for a phrase, or for the compound that has a known ending."""
    return _ENGLISH[match["phrase"] or f"*{match['ending']}"]
