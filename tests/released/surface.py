"""Reads the interface as a user's program sees it, in the form that interface.json lists it."""

import inspect
import os
import re
from collections import defaultdict

import ifcopenshell
from ifcopenshell.util.element import get_psets

import precarbon
from support import read_result, run, write

# Their keys are data, such as indicators, modules and file names.
_MAPS = {
    "impacts", "totals", "unallocated", "outside_flats", "indicators", "biogenic_kg",
    "gwp_per_unit", "modules", "sweeps[].gwp_kg", "types[].sizes_m",
}  # fmt: skip
_METHODS = ("get", "post", "put", "patch", "delete")


def arguments_of(function):
    found = inspect.signature(function).parameters.values()
    return {
        "positional": [p.name for p in found if p.kind is p.POSITIONAL_OR_KEYWORD],
        "keyword": [p.name for p in found if p.kind is p.KEYWORD_ONLY],
        "required": [p.name for p in found if p.default is p.empty and "*" not in str(p)],
    }


def usage_of(command):
    """From its help, with wide lines so that no description wraps."""
    done = run(*command.split()[1:], "--help", env=os.environ | {"COLUMNS": "300"})
    assert done.returncode == 0, done.stderr
    usage = {"arguments": 0, "switches": [], "options": [], "required": []}
    text = re.sub(r"\x1b\[[\d;]*m", "", done.stdout)
    for line in (line.strip("│| *") for line in text.splitlines()):
        if flags := re.match(r"(--?[\w-]+\s+)+", line):
            names = [name for name in flags[0].split() if name != "--help"]
            usage["switches" if "<bool>" in line else "options"] += names
            usage["required"] += names * ("[required]" in line)
        else:
            usage["arguments"] += "[required]" in line
    return usage


def routes_of(openapi):
    """Each route's fields: those that it takes, those that it needs, and those that it gives."""

    def resolved(schema):
        name = schema.get("$ref", "").rpartition("/")[2]
        return openapi["components"]["schemas"][name] if name else schema

    def fields(schema, prefix=""):
        schema = resolved(schema)
        inner = (schema.get("items"), schema.get("additionalProperties"), *schema.get("anyOf", ()))
        for each in inner:
            if isinstance(each, dict):
                yield from fields(each, prefix)
        for name, each in schema.get("properties", {}).items():
            yield prefix + name
            if not prefix:  # what lies deeper is the answer of another route
                yield from fields(each, f"{name}.")

    def bodies(holder):
        return [resolved(each["schema"]) for each in holder.get("content", {}).values()]

    routes = {}
    for path, methods in openapi["paths"].items():
        for method in filter(methods.__contains__, _METHODS):
            route = methods[method]
            query = [each for each in route.get("parameters", ()) if each["in"] == "query"]
            sent = bodies(route.get("requestBody", {}))
            status = min(route["responses"])
            routes[f"{method.upper()} {re.sub(r'{.*?}', '{}', path)}"] = {
                "status": int(status),
                "takes": [p["name"] for p in query] + [f for body in sent for f in fields(body)],
                "required": [p["name"] for p in query if p["required"]]
                + [name for body in sent for name in body.get("required", ())],
                "gives": [f for body in bodies(route["responses"][status]) for f in fields(body)],
            }
    return routes


def keys_of(document):
    """By place, such as `elements[].materials[]`, the keys that every row there has."""
    rows = defaultdict(list)

    def visit(value, place):
        if isinstance(value, list):
            for row in value:  # a beam's row and a slab's have different keys
                visit(row, f"{place}[{row['kind'] if place == 'members' else ''}]")
        elif isinstance(value, dict) and not {place, place.rpartition(".")[2]} & _MAPS:
            rows[place].append(value)
            for key, inner in value.items():
                visit(inner, f"{place}.{key}".lstrip("."))

    visit(document, "")
    return {
        place: [key for key in found[0] if all(key in row for row in found)]
        for place, found in rows.items()
    }


def own_sets(path):
    """By GlobalId and set, the properties of the Precarbon_* sets of a model."""
    model = ifcopenshell.open(str(path))
    return {
        product.GlobalId: {
            name: {key: value for key, value in values.items() if key != "id"}
            for name, values in get_psets(product).items()
            if name.startswith("Precarbon_")
        }
        for product in model.by_type("IfcProduct")
    }


def outputs_of(job, released, out):
    """What a job returns and writes, on inputs that give its lists some rows."""
    house, bay, rules = (released / name for name in ("assessed.ifc", "bay.ifc", "rules.toml"))
    locked = write(out.with_suffix(".toml"), '[[optimise.lock]]\nkind = "slab"\n')
    result = {
        "assess": lambda: precarbon.assess(house, out, config=rules, plan_loads=True),
        "transport": lambda: precarbon.plan_transport(house, out, config=rules),
        "optimise a frame file": lambda: precarbon.optimise(released / "frame.toml", out),
        "optimise a model": lambda: precarbon.optimise(bay, out, config=locked, evaluations=60),
        "uncertainty": lambda: precarbon.uncertainty(house, out, runs=200),
        "compare": lambda: precarbon.compare(house, bay, out, config=rules),
        "scenarios": lambda: precarbon.scenarios(house, out),
    }[job]()
    properties = defaultdict(set)
    for sets in own_sets(out / "model.ifc").values() if (out / "model.ifc").exists() else ():
        for name, values in sets.items():
            properties[name] |= values.keys()
    return result, {
        "files": sorted(p.relative_to(out).as_posix() for p in out.rglob("*") if p.is_file()),
        "properties": {name: sorted(keys) for name, keys in sorted(properties.items())},
        "keys": keys_of(read_result(out)),
    }
