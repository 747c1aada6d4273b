"""Applying a JSON Patch, for the services that take one."""

import copy

import jsonpatch
import jsonpointer

from schemasync.emulator.json_values import Json


class PatchFailed(Exception):
    """An operation does not apply to the document."""


def apply_patch(document: Json, operations: list[Json]) -> object:
    """Apply the operations to the document in place, and return the result."""
    result: object = document
    # jsonpatch puts each value itself into the document, where later steps would change the caller's operations.
    for index, step in enumerate(copy.deepcopy(operations)):
        try:
            result = jsonpatch.JsonPatch([step]).apply(result, in_place=True)
        except (jsonpatch.JsonPatchException, jsonpointer.JsonPointerException, TypeError, LookupError, ValueError):
            operation = f"{step.get('op')} {step.get('path')}"
            raise PatchFailed(f"Operation {index} ({operation}) does not apply to the stored document.") from None
    return result
