"""Units: the elements that must keep one section between them, and why some must keep their own."""

from collections.abc import Iterator
from dataclasses import dataclass

from precarbon.model.building import Kind
from precarbon.model.factors import Family
from precarbon.structure.from_model.bodies import Body
from precarbon.structure.from_model.members import Member, clusters
from precarbon.structure.from_model.panels import Panel
from precarbon.structure.from_model.topology import Post, Skeleton, Span

_LEAST_CLEAR_M = 0.8


@dataclass(slots=True, eq=False)
class Unit:
    kind: Kind
    bodies: list[Body]
    size: tuple[float, float]  # a column's sides, a beam's width and depth, or a slab's depth twice
    is_checked: bool = True
    kept: str = ""  # why its section stays

    @property
    def main(self) -> Body:
        return max(self.bodies, key=lambda body: body.prism.volume_m3)

    def keep(self, reason: str, is_checked: bool = True) -> None:
        self.kept, self.is_checked = self.kept or reason, self.is_checked and is_checked


def section(member: Member) -> tuple[float, float]:
    if member.main.kind is Kind.BEAM:
        return float(member.main.size[1]), round(member.top_m - member.bottom_m, 4)
    return float(member.main.size[0]), float(member.main.size[1])


def slab_depth_m(panel: Panel) -> float:
    """Of the concrete layers that lie on each other."""
    layers = {
        (round(s.prism.top_m, 2), s.structural_m)
        for s in panel.slabs
        if s.family is Family.CONCRETE
    }
    return round(sum(min(d for z, d in layers if z == top) for top in {z for z, _ in layers}), 4)


def form_units(skeleton: Skeleton, panels: list[Panel]) -> tuple[list[Unit], dict[object, int]]:
    """The units, and the number of the unit of each post, span, panel and body."""
    parts: list[Post | Span | Panel] = [
        *skeleton.posts,
        *skeleton.spans,
        *(p for p in panels if p.slabs),
    ]
    first: dict[Body, int] = {}
    pairs = [
        (k, first.setdefault(body, k))
        for k, part in enumerate(parts)
        for body in _bodies(part)
        if body.kind is not Kind.WALL
    ]
    on_beams = {node for span in skeleton.spans for node in span.nodes}
    units, numbers = list[Unit](), dict[object, int]()
    for joined in clusters(parts, pairs):
        bodies = list(dict.fromkeys(body for part in joined for body in _bodies(part)))
        sizes = [size for part in joined for size in _sizes(part)]
        unit = Unit(bodies[0].kind, bodies, min(sizes))
        for body in bodies:
            if body.frozen:
                unit.keep(
                    f"It acts as one with {body.element.name or 'an element'}, which stays as it "
                    "is.",
                    body.is_designable,
                )
        for part in joined:
            for reason in _objections(
                part, part.top in on_beams if isinstance(part, Post) else True
            ):
                unit.keep(reason, is_checked=False)
        if max(abs(a - b) for size in sizes for a, b in zip(size, unit.size, strict=True)) > 0.002:
            unit.keep("Its section changes within a span or a storey.", is_checked=False)
        if not any(item.family is Family.REBAR for body in bodies for item in body.items):
            unit.keep("It is named as unreinforced.", is_checked=False)
        if (
            any(body.fill < 0.999 and body.element.openings for body in bodies)
            and unit.kind is not Kind.SLAB
        ):
            unit.keep("It has an opening, which is not designed for.")
        numbers |= dict.fromkeys([*joined, *bodies], len(units))
        units.append(unit)
    return units, numbers


def _bodies(part: Post | Span | Panel) -> list[Body]:
    if isinstance(part, Panel):
        return [slab for slab in part.slabs if slab.family is Family.CONCRETE] or part.slabs
    return [body for member in part.members for body in member.bodies]


def _sizes(part: Post | Span | Panel) -> list[tuple[float, float]]:
    if isinstance(part, Panel):
        return [(slab_depth_m(part),) * 2]
    if isinstance(part, Post):
        return [section(Member([body])) for body in _bodies(part)]
    return [section(member) for member in part.members]


def _objections(part: Post | Span | Panel, has_beams: bool) -> Iterator[str]:
    if _bodies(part)[0].kind is Kind.WALL:
        yield "It is a bearing wall: it stiffens the frame, and is not designed."
    elif isinstance(part, Panel):
        if part.spanning is None:
            yield "It is a flat slab: beams do not carry all of it."
        elif part.span_m > 6.0 and any(slab.is_precast for slab in part.slabs):
            yield "It is precast and spans over 6 m, so it is prestressed."
    elif isinstance(part, Post):
        if not has_beams:
            yield "It carries a flat slab, and punching is not checked."
    elif part.on_wall:
        yield "It lies on a bearing wall."
    elif any(
        n.carries_column for n in part.nodes[part.hinges[0] : len(part.nodes) - part.hinges[1]]
    ):
        yield "It is a transfer beam: a column stands on it."
    elif part.length_m < _LEAST_CLEAR_M:
        yield "It has a span too short to design as a beam."
