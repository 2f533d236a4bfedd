"""The settings that a Revit project keeps, as the Settings button shows them."""

from collections.abc import Mapping
from pathlib import Path

from precarbon.errors import InputError
from precarbon.settings import Settings, load_settings
from precarbon.settings.transport import TransportSettings
from precarbon.settings.varying import DELIVERY_KM, with_value
from precarbon.transport.fleet import Fleet

# Key, label, and what holds if it is empty.
_OF_THE_CORE = (
    ("library", "Factor library", "cn"),
    ("boundary", "Life-cycle stages", "A1-C4"),
    ("study_period_years", "Study period, years", "50"),
    ("floor_area_m2", "Floor area, m²", "from rooms or floors"),
    (DELIVERY_KM, "Delivery of precast pieces, km", "50"),
    ("haulage_km", "Haulage of materials, km", "by material"),
    ("loads.live_kn_m2", "Live load, kN/m²", "2.5"),
    ("loads.finishes_kn_m2", "Finishes, kN/m²", "1.5"),
    ("loads.snow_kn_m2", "Snow, kN/m²", "0.65"),
    ("loads.wind_kn_m2", "Basic wind pressure, kN/m²", "the code's least"),
    ("seismic.acceleration_g", "Seismic acceleration, g", "0.10"),
    ("optimise.evaluations", "Designs to try", "6000"),
)
_OF_THE_ADD_IN = (
    ("config", "Settings file for all else (precarbon.toml)", ""),
    ("phase", "Phase", ""),
    ("width_parameters", "Type parameters for a section's width", "b, Width, Breite, Largeur"),
    (
        "depth_parameters",
        "Type parameters for a section's depth",
        "h, Depth, Height, Höhe, Hauteur",
    ),
    ("precast_parameter", "Your own yes/no parameter for precast", ""),
    ("flat_parameter", "Your own parameter for the flat", ""),
)
FIELDS = [
    {"key": key, "label": label, "default": default}
    for key, label, default in (*_OF_THE_CORE, *_OF_THE_ADD_IN)
]


def project_settings(values: Mapping[str, str]) -> Settings:
    config = values.get("config", "").strip().strip('"')
    settings = load_settings(Path(config) if config else None)
    for key, label, _ in _OF_THE_CORE:
        if value := values.get(key, "").strip():
            try:
                settings = with_value(settings, key, value)
            except InputError as error:
                cause = str(error).partition(": ")[2]
                raise InputError(f"{label}: {cause} Change it under Settings.") from None
    if values.get(DELIVERY_KM, "").strip() and not (
        settings.transport.route or settings.transport.drive_cycle
    ):
        km = next(rule for rule in settings.rules if "delivery" in rule.parameters).delivery[0].km
        usual = Fleet(TransportSettings()).route[0]
        route = {"km": km or 1e-3, "speed_kmh": usual.speed_kmh}
        settings = with_value(settings, "transport.route", route)
    return settings
