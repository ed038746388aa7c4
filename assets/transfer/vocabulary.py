"""The trade's other words for columns and values. Fields' own names and labels, in both languages, need no entry."""

import re
import unicodedata
from functools import lru_cache
from typing import Any

from django.utils import translation

_FILLERS = {"de", "del", "la", "el", "of", "the"}


@lru_cache(maxsize=20_000)
def folded(text: str) -> str:
    """Letters and digits alone, without case, accents or articles: `Diámetro Ext.` is `diametroext`."""
    bare = "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))
    words = re.findall(r"[^\W_]+|%", bare)
    return "".join([word for word in words if word not in _FILLERS] or words)


def in_both_languages(label: Any) -> list[str]:
    spellings = []
    for language in ("en", "es"):
        with translation.override(language):
            spellings.append(str(label))
    return spellings


def _listed(words: dict[str, str]) -> dict[str, list[str]]:
    return {name: [folded(word) for word in others.split(",")] for name, others in words.items()}


_LINE = (
    "pipeline, line, pipeline code, line code, line id, line no, line number, "
    "ducto, linea, tuberia, clave del ducto, codigo del ducto"
)

HEADINGS = _listed(
    {
        "code": "tag, id, asset code, clave, codigo, identificador",
        "name": "nombre",
        "asset": f"asset code, activo, instalacion, riser, platform, plataforma, {_LINE}",
        "pipeline": f"asset, activo, {_LINE}",
        "of_pipeline": "pipeline, ducto",
        "on_platform": "platform, plataforma",
        "platform": "asset, activo, plataforma, spar",
        "riser": "asset, activo, ducto ascendente",
        "field": "campo",
        "operator": "operador, operadora",
        "product": "service, fluid, medium, servicio, fluido",
        "status": "estado, estatus",
        "installed_on": "installed, install date, installation date, date installed, fecha de instalacion, instalado",
        "removed_on": "removed, removal date, date removed, fecha de retiro",
        "inspected_on": "date, inspected, inspection date, survey date, run date, fecha, fecha de inspeccion",
        "occurred_on": "date, occurred, incident date, fecha, fecha del incidente, fecha del dano",
        "time": "date, date time, timestamp, time utc, fecha, fecha y hora, hora",
        "latitude_deg": "lat, latitud",
        "longitude_deg": "lon, long, lng, longitud",
        "water_depth_m": "wd, depth, tirante, tirante de agua, profundidad, profundidad del agua",
        "sequence": "seq, point, order, vertex, secuencia, punto, orden, vertice",
        "kp_m": "chainage, distance, station, pk, km, cadenamiento, kilometraje, distancia, progresiva, abscisa",
        "kp_start_m": "start kp, kp from, from kp, from, start, start chainage, kp inicial, kp inicio, pk inicial, "
        "km inicial, cadenamiento inicial, cadenamiento de inicio, inicio, desde",
        "kp_end_m": "end kp, kp to, to kp, to, end, end chainage, kp final, kp fin, pk final, km final, "
        "cadenamiento final, fin, hasta",
        "outer_diameter_m": "od, diameter, outside diameter, external diameter, de, diametro, diametro exterior, "
        "diametro externo, diam ext, diametro ext",
        "wall_thickness_m": "wt, t, wall, thickness, nominal wall, nominal wall thickness, espesor, espesor de pared, "
        "espesor nominal",
        "corrosion_allowance_m": "ca, tolerancia por corrosion, sobreespesor de corrosion",
        "steel_grade": "grade, material, grado, grado del acero",
        "smys_pa": "yield strength, yield, limite de fluencia, limite elastico, esfuerzo de fluencia, fluencia",
        "smts_pa": "uts, tensile strength, resistencia a la tension",
        "concrete_thickness_m": "cwc, cwc thickness, lastre, espesor de lastre, espesor de concreto",
        "concrete_density_kg_m3": "cwc density, densidad del lastre, densidad del concreto",
        "design_pressure_pa": "design press, presion de diseno",
        "operating_pressure_pa": "maop, mop, pmop, pmpo, presion de operacion, presion maxima de operacion",
        "temperature_c": "temp, temperatura, temperatura de operacion",
        "length_m": "longitud, largo",
        "kind": "type, finding, finding type, feature, feature type, tipo, tipo de hallazgo, hallazgo, anomalia",
        "angle_deg": "angle, orientation, angulo, orientacion",
        "defect_depth_m": "depth, profundidad, profundidad del defecto",
        "defect_length_m": "longitud del defecto, largo del defecto",
        "defect_width_m": "width, ancho, ancho del defecto",
        "span_length_m": "span, free span length, claro, claro libre, longitud del claro, longitud del claro libre",
        "gap_m": "max gap, span height, max height, max span height, height, altura, altura del claro, separacion",
        "burial_depth_m": "doc, depth of cover, cover, cobertura",
        "potential_v": "cp, cp potential, cp reading, cathodic potential, potencial catodico",
        "cause": "causa",
        "storm": "storm id, hurricane, tormenta, huracan",
        "cost_usd": "costo, coste",
        "offshore": "costa afuera",
        "station": "buoy, estacion, boya",
        "significant_wave_height_m": "hs, hm0, vhm0, swh, wvht, altura significante, altura significativa",
        "peak_period_s": "tp, dpd, vtpk, periodo pico",
        "zero_crossing_period_s": "tz, tm02, vtm02, zero up crossing period",
        "max_wind_m_s": "wind, viento, viento maximo",
        "central_pressure_pa": "pressure, presion, presion central",
        "notes": "note, comment, comments, remarks, notas, comentarios, observaciones",
        "source": "fuente",
    }
)
# Headings of an angle given as a position on the clock.
CLOCK_HEADINGS = _listed({"": "o'clock, clock, clock position, posicion horaria, horario, hora, reloj"})[""]

VALUES = _listed(
    {
        "metal_loss": "corrosion, perdida de metal, perdida de espesor",
        "free_span": "span, claro, claro libre, vano libre",
        "girth_weld": "weld, gw, soldadura, soldadura circunferencial",
        "dent": "abolladura",
        "cathodic_potential": "cp, cp reading",
        "oil": "crude, crude oil, crudo, aceite, petroleo, petroleo crudo",
        "gas": "natural gas, sour gas, sweet gas, gas lift, gas natural, gas amargo, gas dulce",
        "oil_and_gas": "multiphase, multifasico, mezcla",
        "internal": "int, id, i, interna, interno, interior",
        "external": "ext, od, e, externa, externo, exterior",
        "mid_wall": "mid, mw",
        "anchor": "ancla, anchor drag, anchor damage",
        "storm_loads": "storm, storm damage, hurricane, cyclone, weather, tormenta, huracan, ciclon",
        "natural_force": "natural forces, natural force damage, natural hazard",
        "abrasion_or_fatigue": "abrasion, fatigue, fatiga",
        "material_or_weld": "material, material failure, weld, weld failure, soldadura",
        "fishing": "trawl, trawling",
        "in_line": "ili",
        "in_service": "active, operating, activo, en operacion, operando",
    }
)
YES, NO = _listed({"yes": "true, yes, y, 1, x, si, s, verdadero", "no": "false, no, n, 0, falso"}).values()
# In a column that holds no text, these say that the value is unknown.
UNKNOWN = {"n/a", "na", "n.a.", "n/d", "nd", "n.d.", "s/d", "null", "-", "--", "–", "—"}
