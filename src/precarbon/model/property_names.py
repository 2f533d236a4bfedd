"""The properties of a model that are read, by their names in lower case."""

from precarbon.model.annotations import BARS_KG

FACTOR_ID_PROPERTIES = (
    "precarbon_factor", "precarbon factor", "factorid", "factor id", "epdid", "epd id",
    "oekobaudat uuid", "ökobaudat uuid", "uuid_oekobaudat", "kbob id",
)  # fmt: skip
CONSTRUCTION_PROPERTIES = (
    "constructiontype", "constructionmethod", "castingmethod", "construction method",
    "construction type", "cast unit type", "cast_unit_type", "herstellungsart",
    "生产方式", "施工方式",
)  # fmt: skip
PRECAST_PROPERTIES = (
    "isprecast", "is precast", "precast", "prefab", "prefabricated", "isprefabricated",
    "fertigteil", "预制", "是否预制",
)  # fmt: skip
LEVEL_PROPERTIES = ("prefabrication level", "prefabricationlevel")
FLAT_PROPERTIES = (
    "flat", "flat number", "apartment", "apartment number", "apartmentnumber", "unit number",
    "dwelling", "wohnung", "wohnungsnummer", "woning", "户号",
)  # fmt: skip
FLAT_TYPE_PROPERTIES = (
    "flat type", "flattype", "apartment type", "apartmenttype", "dwelling type", "wohnungstyp",
    "woningtype", "户型",
)  # fmt: skip
FLAT_AREA_PROPERTIES = ("flat area",)
# Revit's assembly code, and the usual names of shared parameters. In IFC any such name is read.
CODE_PROPERTIES = (
    "assembly code", "baugruppenkennzeichen", "code d'assemblage", "código de montaje",
    "código de montagem", "部件代码", "nl-sfb", "nl/sfb", "din 276", "din276", "kostengruppe",
    "ebkp", "ebkp-h", "cci", "rics",
)  # fmt: skip
READ_PROPERTIES = (
    *FACTOR_ID_PROPERTIES, *CONSTRUCTION_PROPERTIES, *PRECAST_PROPERTIES, *LEVEL_PROPERTIES,
    *FLAT_PROPERTIES, *FLAT_TYPE_PROPERTIES, *CODE_PROPERTIES, "precarbon_lock", BARS_KG.lower(),
)  # fmt: skip
