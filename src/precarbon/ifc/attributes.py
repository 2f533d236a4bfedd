"""Reads an entity's attributes the quick way.

`entity.Name` goes through Python code that takes six times as long as `get_argument`. For a name
that the class lacks, it also imports all the rules of the schema, to look for a derived attribute.
"""

from typing import Any

from ifcopenshell import entity_instance

_STATED = 1  # the category of an attribute that is neither inverse nor derived

# By name or position. Raises RuntimeError if the class lacks it, and TypeError for a non-entity.
attribute = entity_instance.get_argument


def optional(entity: object, name: str) -> Any:
    """None where there is no entity, or its class has no such attribute."""
    if isinstance(entity, entity_instance) and entity.get_attribute_category(name) == _STATED:
        return entity.get_argument(name)
    return None
